// Refers a ratio of mean squares to the F distribution.
#include "run/ratio_test.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "diagnostics/tails.hpp"

namespace mc::detail {

RatioTest ratio_test(SumOfSquares effect, SumOfSquares error, double floor, Allowance allowance) {
  if (effect.degrees_of_freedom < 1 || error.degrees_of_freedom < 1) return {};
  const double mean_square = effect.sum / effect.degrees_of_freedom;
  if (!(mean_square > floor)) return {};
  const double inflation = (1 + allowance.correlation) / (1 - allowance.correlation);
  const double ratio = mean_square / (inflation * std::max(error.sum / error.degrees_of_freedom, 0.0));
  const auto counted = [&](SumOfSquares squares) {
    return std::max(allowance.weight * squares.degrees_of_freedom, 1.0);
  };
  return {ratio, f_upper_tail(ratio, counted(effect), counted(error)), counted(effect), counted(error)};
}

double RatioTest::limit_at(double level) const {
  double log_limit = 0;
  for (int bit = 4; bit > -16; --bit) {
    const double tried = log_limit + std::ldexp(1.0, bit);
    if (f_upper_tail(std::exp(tried), effect_freedom, error_freedom) > level) log_limit = tried;
  }
  return std::exp(log_limit);
}

double effective_share(std::span<const double> squares) {
  const double total = std::accumulate(squares.begin(), squares.end(), 0.0);
  if (!(total > 0)) return 1;
  double concentration = 0;
  for (const double square : squares) concentration += (square / total) * (square / total);
  constexpr double normal_kurtosis = 3;
  const double kurtosis = concentration * static_cast<double>(squares.size());
  return std::min(normal_kurtosis / kurtosis, 1.0);
}

}  // namespace mc::detail
