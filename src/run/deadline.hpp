// The time limit of a run.
#pragma once

#include <limits>
#include <optional>

#include "device/stopwatch.hpp"

namespace mc::detail {

/// It leaves the engine between two launches, and never leaves the run.
struct TimeIsUp {};

class Deadline {
 public:
  /// The clock starts here.
  explicit Deadline(std::optional<double> seconds)
      : seconds_(seconds.value_or(std::numeric_limits<double>::infinity())) {}

  /// It strikes only once, so that the run can finish.
  bool is_due() const { return !has_struck_ && seconds_left() <= 0; }
  [[noreturn]] void strike() {
    has_struck_ = true;
    throw TimeIsUp();
  }
  /// For a run that is given a new end.
  void reset(std::optional<double> seconds) {
    seconds_ = Deadline(seconds).seconds_;
    has_struck_ = false;
  }
  void persist(Archive& archive) { archive("limit", seconds_)("clock", watch_)("has_struck", has_struck_); }
  double seconds() const { return watch_.seconds(); }
  bool has_struck() const { return has_struck_; }
  bool is_set() const { return seconds_ < std::numeric_limits<double>::infinity(); }
  double seconds_left() const { return seconds_ - watch_.seconds(); }

 private:
  double seconds_;
  Stopwatch watch_;
  bool has_struck_ = false;
};

}  // namespace mc::detail
