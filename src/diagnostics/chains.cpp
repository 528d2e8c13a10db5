// Means and variances, always in two passes.
#include "diagnostics/chains.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace mc::detail {

bool is_usable(Series series) {
  return series.draws() > 0 && series.values.size() % series.chains == 0 &&
         std::all_of(series.values.begin(), series.values.end(),
                     [](double value) { return std::isfinite(value); });
}

double mean_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double covariance_of(std::span<const double> first, std::span<const double> second) {
  if (first.size() < 2) return undefined;
  const double first_mean = mean_of(first), second_mean = mean_of(second);
  double sum = 0;
  for (std::size_t i = 0; i < first.size(); ++i) sum += (first[i] - first_mean) * (second[i] - second_mean);
  return sum / static_cast<double>(first.size() - 1);
}

Chains shifted(Series series, Split split) {
  return arrange(series, split, [origin = series.values.front()](double value) { return value - origin; });
}

CentredChains::CentredChains(Chains chains) : Chains(std::move(chains)), means(count), variances(count) {
  const auto draws = static_cast<double>(length);
  for (std::size_t row = 0; row < values.size(); row += count) {
    for (std::size_t chain = 0; chain < count; ++chain) means[chain] += values[row + chain];
  }
  for (double& mean : means) mean /= draws;
  for (std::size_t row = 0; row < values.size(); row += count) {
    for (std::size_t chain = 0; chain < count; ++chain) {
      const double deviation = values[row + chain] -= means[chain];
      variances[chain] += deviation * deviation;
    }
  }
  for (double& variance : variances) variance = length > 1 ? variance / (draws - 1) : undefined;
}

}  // namespace mc::detail
