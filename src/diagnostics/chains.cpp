// Means and variances, always in two passes.
#include "diagnostics/chains.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "diagnostics/eigen.hpp"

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

Chains halves_of(Series series) {
  return arrange(series, Split::yes, [](double value) { return value; });
}

Chains shifted(Series series, Split split) {
  return arrange(series, split, [origin = series.values.front()](double value) { return value - origin; });
}

CentredChains::CentredChains(Chains chains) : Chains(std::move(chains)), means(count), variances(count) {
  const auto draws = static_cast<double>(length);
  auto sums = array_of(means), squares = array_of(variances);
  const auto row = [&](std::size_t draw) { return array_of(std::span(values).subspan(draw * count, count)); };
  for (std::size_t draw = 0; draw < length; ++draw) sums += row(draw);
  sums /= draws;
  for (std::size_t draw = 0; draw < length; ++draw) {
    row(draw) -= sums;
    squares += row(draw).square();
  }
  squares /= length > 1 ? draws - 1 : undefined;
}

std::vector<ChainSpread> spreads_of(Series series) {
  std::vector<ChainSpread> spreads(series.chains);
  const double origin = series.values.front();
  const double freedom = series.draws() > 1 ? static_cast<double>(series.draws() - 1) : undefined;
  for (std::size_t chain = 0; chain < series.chains; ++chain) {
    const auto draws = constant_array_of(series.chain(chain));
    const double mean = (draws - origin).mean();
    spreads[chain] = {draws.minCoeff(), draws.maxCoeff(), mean,
                      (draws - origin - mean).square().sum() / freedom};
  }
  return spreads;
}

}  // namespace mc::detail
