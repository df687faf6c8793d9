// One native call: its threads, its progress, and its cancellation.
//
// Long loops call Job::check() at least every few milliseconds, and use parallel_for() for all
// their parallel work. An exception on any thread stops the others and reaches the caller.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <utility>

#include "runtime/team.hpp"

namespace hopdist {

struct Cancelled : std::exception {
  const char* what() const noexcept override { return "the call was cancelled"; }
};

class Job {
 public:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds poll_interval{50};

  explicit Job(int threads) : threads_(std::max(threads, 1)) {}

  // A serial job on a thread that has other duties: check() runs `poll` now and then, and lets
  // its exceptions through. This also nests a serial job in one item of a parallel one.
  explicit Job(std::function<void()> poll)
      : threads_(1), poll_(std::move(poll)), next_poll_(Clock::now() + poll_interval) {}

  int threads() const { return threads_; }
  const Cores& cores() const { return cores_; }
  // Whether one thread's work could take the memory that another needs to get started.
  bool cramped() const { return cramped_; }

  // The threads to start for `count` items. Once the system has refused some, no more are tried.
  int team(std::int64_t count) {
    const int wanted = static_cast<int>(std::min<std::int64_t>(granted_, count));
    if (wanted <= 1) return 1;
    const int size = safe_team(wanted);
    if (size < wanted) granted_ = size;
    return size;
  }

  // Throws if the work should stop. Costs up to 30 ns.
  void check() {
    if (cancelled_.load(std::memory_order_relaxed)) throw Cancelled();
    if (poll_ && Clock::now() >= next_poll_) {
      poll_();
      next_poll_ = Clock::now() + poll_interval;
    }
  }

  void cancel() { cancelled_.store(true); }
  void advance(std::int64_t units) { progress_.fetch_add(units, std::memory_order_relaxed); }
  std::int64_t take_progress() { return progress_.exchange(0); }

 private:
  int threads_;
  int granted_ = threads_;
  bool cramped_ = threads_ > 1 && address_space_is_limited();
  Cores cores_;
  std::function<void()> poll_;
  Clock::time_point next_poll_;
  std::atomic<bool> cancelled_{false};
  std::atomic<std::int64_t> progress_{0};
};

// Calls body(item, worker) for each item in [0, count), handing items out in increasing order.
// `worker` is below job.threads(), and indexes per-thread scratch space.
template <class Body>
void parallel_for(Job& job, std::int64_t count, Body&& body) {
#ifdef _OPENMP
  if (const int team = job.team(count); team > 1) {
    std::atomic<std::int64_t> next{0};
    std::exception_ptr failure;
    std::mutex failure_lock;
#pragma omp parallel num_threads(team)
    try {
      job.cores().adopt();
      prepare_thread();
      if (job.cramped()) {
#pragma omp barrier
      }
      for (std::int64_t item; (item = next.fetch_add(1)) < count;) {
        job.check();
        body(item, omp_get_thread_num());
      }
    } catch (...) {
      const std::lock_guard<std::mutex> hold(failure_lock);
      if (!failure) failure = std::current_exception();
      job.cancel();
    }
    if (failure) std::rethrow_exception(failure);
    return;
  }
#endif
  for (std::int64_t item = 0; item < count; ++item) {
    job.check();
    body(item, 0);
  }
}

}  // namespace hopdist
