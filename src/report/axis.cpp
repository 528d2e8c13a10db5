// Chooses ticks and their labels.
#include "report/axis.hpp"

#include <fmt/core.h>

#include "report/html.hpp"

namespace mc::detail::report {
namespace {

/// 1e-6 and 2e5, where fmt has 1e-06 and 200000.
std::string brief(double value) {
  const int exponent = static_cast<int>(std::floor(std::log10(value) + 1e-9));
  if (exponent >= -3 && exponent <= 4) return fmt::format("{:g}", value);
  return fmt::format("{:.0f}e{}", value / std::pow(10, exponent), with_true_minus(std::to_string(exponent)));
}

}  // namespace

Axis::Axis(Range range, Scale scale, double margin) : scale_(scale) {
  if (range.low > range.high) range = {0, 1};
  // A log scale shows nothing more on a short range, and has too few round numbers there.
  if (scale == Scale::log && !(range.low > 0 && range.high > 10 * range.low)) scale_ = Scale::linear;
  constexpr double largest = 1e300;  // so that differences stay finite
  low_ = transformed(std::clamp(range.low, -largest, largest));
  high_ = transformed(std::clamp(range.high, -largest, largest));
  if (high_ - low_ <= std::max(1e-14 * std::abs(high_), 1 / largest)) {
    const double size = std::abs(high_);
    const double half = size < 1 / largest || (scale == Scale::whole && size < 10) ? 1 : size / 10;
    low_ -= half;
    high_ += half;
  }
  const double extra = margin * (high_ - low_);
  low_ -= extra;
  high_ += extra;
}

Axis::Ticks Axis::ticks(int most) const {
  return scale_ == Scale::log ? log_ticks(most) : linear_ticks(most);
}

Axis::Ticks Axis::linear_ticks(int most) const {
  const auto count_with = [&](double step) {
    return std::floor(high_ / step + 1e-9) - std::ceil(low_ / step - 1e-9) + 1;
  };
  int exponent = static_cast<int>(std::floor(std::log10((high_ - low_) / (most + 1))));
  if (scale_ == Scale::whole) exponent = std::max(exponent, 0);
  int digit = 1;
  while (count_with(digit * std::pow(10, exponent)) > most) {
    digit = digit == 1 ? 2 : digit == 2 ? 5 : 1;
    if (digit == 1) ++exponent;
  }
  const double step = digit * std::pow(10, exponent);
  const double first = std::ceil(low_ / step - 1e-9);
  const int count = static_cast<int>(count_with(step));

  Ticks result;
  const double skipped = std::abs(first) * digit >= 1e4 ? first : 0;
  const double largest = std::max(std::abs(first - skipped), std::abs(first - skipped + count - 1)) * step;
  const int power = exponent < -3 || largest >= 1e5 ? exponent : 0;
  if (power != 0) result.note = "\u00D7" + brief(std::pow(10, power));
  if (skipped != 0)
    result.note += fmt::format(" {} {:.15g}", skipped > 0 ? "+" : "\u2212", std::abs(skipped * step));
  for (int index = 0; index < count; ++index) {
    const double shown = (first - skipped + index) * digit * std::pow(10, exponent - power) + 0.0;
    result.ticks.push_back({fraction((first + index) * step),
                            with_true_minus(fmt::format("{:.{}f}", shown, std::max(power - exponent, 0)))});
  }
  return result;
}

Axis::Ticks Axis::log_ticks(int most) const {
  const double decades = high_ - low_;
  const int stride = static_cast<int>(decades / most) + 1;
  Ticks result;
  for (int exponent = static_cast<int>(std::floor(low_ / stride)) * stride; exponent <= high_;
       exponent += stride) {
    for (const int digit : {1, 3}) {
      const double value = digit * std::pow(10, exponent);
      const double at = fraction(value);
      if (at >= 0 && at <= 1 && (digit == 1 || decades < 2)) result.ticks.push_back({at, brief(value)});
    }
  }
  return result;
}

}  // namespace mc::detail::report
