// A pool of threads that share out the indices of a loop.
#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>
#include <vector>

namespace mc::detail {

/// The cores that this process may use: its affinity mask, within its control group's quota.
int usable_cores();

class Workers {
 public:
  /// The calling thread is one of them.
  explicit Workers(int count);
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  ~Workers();

  int size() const { return static_cast<int>(threads_.size()) + 1; }

  using Body = std::function<void(std::int64_t index, int worker)>;
  /// Returns when every index is done, and rethrows the first exception. A worker starts on its own run of
  /// the indices, so that from one loop to the next it finds their data in its cache.
  void for_each(std::int64_t count, const Body& body);

 private:
  void serve(int worker);
  void drain(int worker);
  void stop();

  struct alignas(128) Run {
    std::atomic<std::int64_t> next = 0;
    std::int64_t end = 0;
  };

  std::vector<Run> runs_;
  std::vector<std::thread> threads_;
  std::mutex mutex_;
  std::condition_variable started_, finished_;
  const Body* body_ = nullptr;
  std::int64_t round_ = 0;
  int busy_ = 0;
  bool stopping_ = false;
  std::exception_ptr failure_;
};

/// While it lives, `share_out` has so many threads on the thread that made it. They start when first needed.
class HostThreads {
 public:
  explicit HostThreads(int count) : count_(count), outer_(std::exchange(current, this)) {}
  HostThreads(const HostThreads&) = delete;
  HostThreads& operator=(const HostThreads&) = delete;
  ~HostThreads() { current = outer_; }

  friend void share_out(std::int64_t count, const std::function<void(std::int64_t)>& body);

 private:
  static inline thread_local HostThreads* current = nullptr;

  int count_;
  HostThreads* outer_;
  std::optional<Workers> workers_;
};

/// Runs the indices side by side if there are HostThreads, and otherwise in order, as a call within it does.
void share_out(std::int64_t count, const std::function<void(std::int64_t)>& body);

}  // namespace mc::detail
