// Chooses between fixed and scientific notation.
#include "base/digits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/terminal_text.hpp"

namespace mc::detail {
namespace {

int decimal_exponent(double value) { return static_cast<int>(std::floor(std::log10(std::abs(value)))); }

}  // namespace

std::string to_scale(double value, double scale, int digits) {
  if (std::isnan(value)) return "NA";
  if (std::isinf(value)) return value > 0 ? "Inf" : "-Inf";
  if (!std::isfinite(scale) || scale <= 0) return fmt::format("{:.10g}", value);

  const int first = decimal_exponent(value == 0 ? scale : value);
  const int last =
      std::max(decimal_exponent(scale) - digits + 1, first - std::numeric_limits<double>::digits10);
  std::string fixed = fmt::format("{:.{}f}", value, std::max(-last, 0));
  if (fixed.front() == '-' && fixed.find_first_not_of("-0.") == std::string::npos) fixed.erase(0, 1);

  constexpr std::size_t always_readable = 10;
  const std::string scientific = fmt::format("{:.{}e}", value, std::max(first - last, 0));
  return fixed.size() <= std::max(always_readable, scientific.size()) ? fixed : scientific;
}

std::string sample_size_text(double size) {
  return std::abs(size) < 1e12 ? grouped(std::llround(size)) : to_scale(size, size, 2);
}

std::string rhat_text(double rhat) { return to_scale(rhat, std::max(rhat, 1.0), 4); }

}  // namespace mc::detail
