// An axis of a plot: its range, and ticks at round numbers.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>
#include <string>
#include <vector>

namespace mc::detail::report {

/// The smallest interval that holds some values. What is not finite is passed over.
struct Range {
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();

  Range& cover(double value) {
    if (std::isfinite(value)) {
      low = std::min(low, value);
      high = std::max(high, value);
    }
    return *this;
  }
  Range& cover(std::span<const double> values) {
    for (const double value : values) cover(value);
    return *this;
  }
};

enum class Scale { linear, log, whole };  ///< `whole` has ticks only at whole numbers

class Axis {
 public:
  /// `margin` is the share of the range that is added at each end. Any range will do, even an empty one.
  explicit Axis(Range range, Scale scale = Scale::linear, double margin = 0);

  /// 0 at the low end, and 1 at the high one.
  double fraction(double value) const { return (transformed(value) - low_) / (high_ - low_); }

  struct Tick {
    double fraction;
    std::string label;
  };
  struct Ticks {
    std::vector<Tick> ticks;
    std::string note;  ///< the factor and the offset that were taken out of labels too long to print
  };
  Ticks ticks(int most) const;

 private:
  double transformed(double value) const { return scale_ == Scale::log ? std::log10(value) : value; }
  Ticks linear_ticks(int most) const;
  Ticks log_ticks(int most) const;

  Scale scale_;
  double low_, high_;  ///< transformed
};

}  // namespace mc::detail::report
