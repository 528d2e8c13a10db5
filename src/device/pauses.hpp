// Under a display's watchdog, cuts a launch into short ones at which its threads pause.
#pragma once

#include <functional>
#include <map>
#include <utility>

#include "device/device.hpp"

namespace mc::detail {

class Pauses {
 public:
  /// Calls `start` until none of the kernel's threads has paused.
  void run(Device& device, const void* kernel, std::int64_t threads, Launch launch,
           const std::function<void(const Launch&)>& start);

 private:
  std::map<std::pair<const void*, std::int64_t>, int> evaluations_;  ///< that fit a launch
  Buffer memory_;
  std::size_t bytes_ = 0;
};

}  // namespace mc::detail
