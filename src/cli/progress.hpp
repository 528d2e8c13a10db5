// Shows a run's progress on standard error.
#pragma once

#include <chrono>
#include <optional>
#include <string_view>
#include <vector>

#include <manychain/options.hpp>

namespace mc::cli {

/// A bar that is redrawn on a terminal, and a few plain lines elsewhere.
class ProgressDisplay {
 public:
  ProgressDisplay();
  /// Takes the bar off the screen.
  ~ProgressDisplay();
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;

  void show(const Progress& progress);
  /// Takes the bar off the screen until it is next shown, so that a line can be printed.
  void clear() const;

 private:
  using Clock = std::chrono::steady_clock;

  void explain_setbacks(const Progress& progress);

  bool on_terminal_;
  std::optional<Phase> phase_;
  Progress shown_;                          ///< the last figures that were printed
  std::vector<std::string_view> setbacks_;  ///< since then
  Clock::time_point start_ = Clock::now();
  Clock::time_point next_ = start_;
};

}  // namespace mc::cli
