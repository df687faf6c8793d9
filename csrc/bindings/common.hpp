// What every binding shares: array checks, and running a job without the GIL.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <future>
#include <limits>
#include <stdexcept>
#include <vector>

#include "bindings/gil.hpp"
#include "runtime/csr.hpp"
#include "runtime/job.hpp"
#include "runtime/launch.hpp"

namespace hopdist::bindings {

namespace py = pybind11;
using namespace py::literals;

// Only safe casts apply, so an index is never silently narrowed.
template <class T>
using Array = py::array_t<T, py::array::c_style>;

inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

template <class T>
void require_indices(const Array<T>& indices, std::int64_t bound, const char* message) {
  const T* data = indices.data();
  const py::ssize_t size = indices.size();
  bool inside = true;
  for (py::ssize_t i = 0; i < size; ++i) inside &= (data[i] >= 0) & (data[i] < bound);
  require(inside, message);
}

// A view that is safe to traverse, whatever the arrays held.
inline Csr checked_csr(const Array<std::int64_t>& indptr, const Array<std::int32_t>& indices) {
  const py::ssize_t n = indptr.size() - 1;
  require(n >= 0 && n < std::numeric_limits<std::int32_t>::max(), "indptr has a bad length");
  const std::int64_t* starts = indptr.data();
  require(starts[0] == 0 && starts[n] == indices.size() && std::is_sorted(starts, starts + n + 1),
          "indptr must rise from 0 to the number of indices");
  require_indices(indices, n, "a column index is out of range");
  return {static_cast<std::int32_t>(n), starts, indices.data()};
}

// Hands a vector to NumPy without copying it.
template <class T>
Array<T> to_array(std::vector<T> values) {
  auto held = std::make_unique<std::vector<T>>(std::move(values));
  const py::capsule owner(held.get(), [](void* p) { delete static_cast<std::vector<T>*>(p); });
  const auto* vector = held.release();
  return Array<T>(static_cast<py::ssize_t>(vector->size()), vector->data(), owner);
}

// Runs work(job) without the GIL. Meanwhile the calling thread handles signals, and passes newly
// finished units to `progress` unless that is None.
template <class Work>
void run_job(int threads, const py::object& progress, Work&& work) {
  const auto attend = [&progress](Job& job) {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    const std::int64_t units = job.take_progress();
    if (units > 0 && !progress.is_none()) call_back(progress, py::int_(units));
  };
  const auto attend_released = [&attend](Job& job) {
    const WithGil hold;
    attend(job);
  };
  if (threads > 1) {
    Job job(threads);
    const WithoutGil release;
    if (auto done = launch(std::packaged_task<void()>([&] { work(job); })); done.valid()) {
      try {
        while (done.wait_for(Job::poll_interval) != std::future_status::ready) attend_released(job);
      } catch (...) {
        job.cancel();
        done.wait();
        throw;
      }
      done.get();
      return attend_released(job);
    }
  }
  Job job([&] { attend_released(job); });
  {
    const WithoutGil release;
    work(job);
  }
  attend(job);
}

void register_graph(py::module_ module);
void register_recursion(py::module_ module);
void register_search(py::module_ module);
void register_nodes(py::module_ module);
void register_sampling(py::module_ module);
void register_thinning(py::module_ module);
void register_chain(py::module_ module);
void register_degrees(py::module_ module);
void register_scan(py::module_ module);

}  // namespace hopdist::bindings
