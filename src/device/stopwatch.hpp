// Wall time.
#pragma once

#include <chrono>

#include "archive/archive.hpp"

namespace mc::detail {

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count() + earlier_; }
  /// It stands still between a checkpoint and its resumption.
  void persist(Archive& archive) {
    double so_far = seconds();
    archive("seconds", so_far);
    if (archive.is_reading()) {
      start_ = Clock::now();
      earlier_ = so_far;
    }
  }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
  double earlier_ = 0;
};

}  // namespace mc::detail
