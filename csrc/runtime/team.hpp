// The threads of an OpenMP team: how many can be started, and which cores they may use.
//
// An OpenMP runtime ends the process when it cannot start a thread. So before a team grows, plain
// threads with the same stacks are started and joined, and the team takes half of what they found
// room for. The other half is left for the work, and for other calls.
#pragma once

#ifdef _OPENMP
#include <omp.h>
#endif
#include <pthread.h>
#include <sched.h>
#include <sys/resource.h>

#include <algorithm>
#include <atomic>
#include <cctype>
#include <cstddef>
#include <cstdlib>
#include <exception>
#include <mutex>
#include <vector>

namespace hopdist {

// The stack that the environment asks OpenMP for, in bytes, or 0.
inline std::size_t asked_stack_size() {
  for (const char* name : {"OMP_STACKSIZE", "GOMP_STACKSIZE"}) {
    if (const char* text = std::getenv(name)) {
      char* unit;
      const std::size_t size = std::strtoull(text, &unit, 10);
      while (*unit == ' ') ++unit;
      const int letter = std::tolower(static_cast<unsigned char>(*unit));
      return size << (letter == 'b' ? 0 : letter == 'm' ? 20 : letter == 'g' ? 30 : 10);
    }
  }
  return 0;
}

// How many of `count` more threads can exist at once.
inline int startable_threads(int count) {
  std::vector<pthread_t> started;
  started.reserve(count);
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  if (const std::size_t size = asked_stack_size()) pthread_attr_setstacksize(&attributes, size);
  const auto wait = [](void* gate) -> void* {
    const std::lock_guard<std::mutex> pass(*static_cast<std::mutex*>(gate));
    return nullptr;
  };
  std::mutex gate;
  gate.lock();
  for (pthread_t thread; count-- > 0 && pthread_create(&thread, &attributes, wait, &gate) == 0;) {
    started.push_back(thread);
  }
  gate.unlock();
  for (const pthread_t thread : started) pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
  return static_cast<int>(started.size());
}

inline bool address_space_is_limited() {
  rlimit all{}, data{};
  getrlimit(RLIMIT_AS, &all);
  getrlimit(RLIMIT_DATA, &data);
  return all.rlim_cur != RLIM_INFINITY || data.rlim_cur != RLIM_INFINITY;
}

// A thread's own variables, and its state for exceptions, are allocated when first used, and the
// process aborts if memory has run out by then. This uses them before the work can take it all.
inline void prepare_thread() {
  thread_local volatile int own;
  own = std::uncaught_exceptions();
  static_cast<void>(own + 0);
}

// The size, at most `wanted`, of the team that this thread is about to start.
inline int safe_team(int wanted) {
  thread_local int pool = 1;          // OpenMP keeps the threads of the latest team.
  static std::atomic<int> proved{1};  // Where stacks always fit, one trial of a size is enough.
  if (wanted > pool && (wanted > proved.load() || address_space_is_limited())) {
    wanted = pool + startable_threads(2 * (wanted - pool)) / 2;
    proved.store(std::max(proved.load(), wanted));
  }
  return pool = wanted;
}

// The cores of the thread that made this. Under OMP_PROC_BIND every team starts from the same
// core, so calls and processes that run side by side would crowd there and leave the rest idle.
class Cores {
#if defined(_OPENMP) && defined(__linux__)
 public:
  Cores()
      : bound_(omp_get_proc_bind() != omp_proc_bind_false &&
               sched_getaffinity(0, sizeof set_, &set_) == 0) {}

  void adopt() const {
    if (bound_) sched_setaffinity(0, sizeof set_, &set_);
  }

 private:
  cpu_set_t set_;
  bool bound_;
#else
 public:
  void adopt() const {}
#endif
};

}  // namespace hopdist
