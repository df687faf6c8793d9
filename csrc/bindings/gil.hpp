// Giving up the GIL and taking it back, also while the interpreter exits.
//
// Python ends a daemon thread that asks for the GIL at exit by unwinding its stack. That would
// abort in a destructor, or free what a job's threads still use, so the thread sleeps instead
// until the process is gone.
#pragma once

#include <pybind11/pybind11.h>
#include <unistd.h>

namespace hopdist::bindings {

// Calls a function of Python's C interface, which throws nothing but that unwinding.
template <class Call>
auto or_sleep(Call&& call) noexcept {
  try {
    return call();
  } catch (...) {
    for (;;) pause();
  }
}

class WithoutGil {
 public:
  WithoutGil() { release(); }
  ~WithoutGil() { acquire(); }
  WithoutGil(const WithoutGil&) = delete;

  static void release() { state_ = PyEval_SaveThread(); }
  static void acquire() {
    or_sleep([] { PyEval_RestoreThread(state_); });
  }

 private:
  static inline thread_local PyThreadState* state_ = nullptr;
};

// Only on a thread that is inside a WithoutGil.
struct WithGil {
  WithGil() { WithoutGil::acquire(); }
  ~WithGil() { WithoutGil::release(); }
  WithGil(const WithGil&) = delete;
};

// function(argument), during which Python may hand the GIL to other threads.
inline void call_back(const pybind11::object& function, const pybind11::object& argument) {
  PyObject* result = or_sleep([&] { return PyObject_CallOneArg(function.ptr(), argument.ptr()); });
  if (!result) throw pybind11::error_already_set();
  Py_DECREF(result);
}

}  // namespace hopdist::bindings
