// Running parallel work on a thread of our own.
//
// libgomp keeps its pool with the thread that first used it, and in a forked child that pool is
// dead, so parallel work never starts from the caller's thread. A new thread with a new pool can
// cost milliseconds, while they spin on one core, so each lingers briefly for the next call.
#pragma once

#include <unistd.h>

#include <chrono>
#include <condition_variable>
#include <future>
#include <memory>
#include <mutex>
#include <system_error>
#include <thread>

#include "runtime/team.hpp"

namespace hopdist {

// The future's destructor does not wait for the work. It is not valid if no thread can start.
inline std::future<void> launch(std::packaged_task<void()> task) {
  struct Launcher {
    const pid_t process = getpid();
    std::mutex lock;
    std::condition_variable wake;
    std::packaged_task<void()> next;
    bool alive = true;
  };
  thread_local std::weak_ptr<Launcher> latest;

  std::future<void> done = task.get_future();
  if (const auto old = latest.lock(); old && old->process == getpid()) {
    const std::lock_guard<std::mutex> hold(old->lock);
    if (old->alive && !old->next.valid()) {
      old->next = std::move(task);
      old->wake.notify_one();
      return done;
    }
  }
  const auto launcher = std::make_shared<Launcher>();
  launcher->next = std::move(task);
  latest = launcher;
  const auto serve = [launcher] {
    prepare_thread();
    std::unique_lock<std::mutex> hold(launcher->lock);
    const auto has_work = [&] { return launcher->next.valid(); };
    while (launcher->wake.wait_for(hold, std::chrono::milliseconds(200), has_work)) {
      auto work = std::move(launcher->next);
      hold.unlock();
      work();
      hold.lock();
    }
    launcher->alive = false;
  };
  try {
    std::thread(serve).detach();
  } catch (const std::system_error&) {
    return {};
  }
  return done;
}

}  // namespace hopdist
