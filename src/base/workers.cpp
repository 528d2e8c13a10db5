// The thread pool.
#include "base/workers.hpp"

#include <sched.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <fstream>
#include <utility>

#include "base/shortage.hpp"

namespace mc::detail {
namespace {

/// Waking a thread takes as long as many a launch of warm-up or of a cycle, so a wait first polls for a
/// while.
template <class Condition>
void poll_then_wait(std::unique_lock<std::mutex>& lock, std::condition_variable& change, Condition holds) {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point end = Clock::now() + std::chrono::microseconds(300);
  while (!holds() && Clock::now() < end) {
    lock.unlock();
    std::this_thread::yield();
    while (!lock.try_lock()) std::this_thread::yield();
  }
  change.wait(lock, holds);
}

}  // namespace

int usable_cores() {
  cpu_set_t allowed;
  int cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                  ? CPU_COUNT(&allowed)
                  : static_cast<int>(std::thread::hardware_concurrency());
  double quota = 0;
  double period = 0;
  if (std::ifstream("/sys/fs/cgroup/cpu.max") >> quota >> period && period > 0)
    cores = std::min(cores, static_cast<int>(std::ceil(quota / period)));
  return std::max(cores, 1);
}

Workers::Workers(int count) : runs_(std::max(count, 1)) {
  try {
    threads_.reserve(runs_.size());
    for (int worker = 1; worker < count; ++worker)
      threads_.push_back(start_thread<std::thread>([this, worker] { serve(worker); }, "use fewer --threads"));
  } catch (...) {
    stop();
    throw;
  }
}

Workers::~Workers() { stop(); }

void Workers::stop() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  started_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void Workers::for_each(std::int64_t count, const Body& body) {
  std::unique_lock lock(mutex_);
  body_ = &body;
  for (int worker = 0; worker < size(); ++worker) {
    runs_[worker].next = count * worker / size();
    runs_[worker].end = count * (worker + 1) / size();
  }
  ++round_;
  lock.unlock();
  if (count > 1) started_.notify_all();
  drain(0);
  lock.lock();
  // A worker that wakes after this finds no body, so a sleeping one is never waited for.
  poll_then_wait(lock, finished_, [&] { return busy_ == 0; });
  body_ = nullptr;
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void Workers::serve(int worker) {
  std::unique_lock lock(mutex_);
  for (std::int64_t seen = 0;;) {
    poll_then_wait(lock, started_, [&] { return stopping_ || (body_ != nullptr && round_ != seen); });
    if (stopping_) return;
    seen = round_;
    ++busy_;
    lock.unlock();
    drain(worker);
    lock.lock();
    if (--busy_ == 0) finished_.notify_one();
  }
}

void Workers::drain(int worker) {
  try {
    const Body& body = *body_;
    for (int turn = 0; turn < size(); ++turn) {
      Run& run = runs_[(worker + turn) % size()];
      if (run.next >= run.end) continue;
      for (std::int64_t index = run.next++; index < run.end; index = run.next++) body(index, worker);
    }
  } catch (...) {
    const std::lock_guard lock(mutex_);
    if (!failure_) failure_ = std::current_exception();
    for (Run& run : runs_) run.next = run.end;
  }
}

void share_out(std::int64_t count, const std::function<void(std::int64_t)>& body) {
  HostThreads* const threads = HostThreads::current;
  if (threads == nullptr || threads->count_ < 2 || count < 2) {
    for (std::int64_t index = 0; index < count; ++index) body(index);
    return;
  }
  if (!threads->workers_) threads->workers_.emplace(threads->count_);
  const HostThreads alone(1);
  threads->workers_->for_each(count, [&](std::int64_t index, int /*worker*/) { body(index); });
}

}  // namespace mc::detail
