// Means and variances, always in two passes.
#include "diagnostics/chains.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "diagnostics/eigen.hpp"

namespace mc::detail {

bool is_usable(Series series) {
  return series.draws() > 0 && series.values.size() % series.chains == 0 &&
         std::ranges::all_of(series.values, [](double value) { return std::isfinite(value); });
}

double mean_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double mean_less(std::span<const double> values, double origin) {
  double sum = 0;
  for (const double value : values) sum += value - origin;
  return sum / static_cast<double>(values.size());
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

// With few chains, a stretch of several draws stands in for a row, so that the vector loops are long.
CentredChains::CentredChains(Chains chains) : Chains(std::move(chains)), means(count), variances(count) {
  const std::size_t width = count * std::clamp<std::size_t>(256 / count, 1, length / 8 + 1);
  std::vector<double> sums(width), squares(width);
  const auto for_each_stretch = [&](auto visit) {
    for (std::size_t start = 0; start < values.size(); start += width)
      visit(array_of(std::span(values).subspan(start, std::min(width, values.size() - start))));
  };
  const auto gather = [&](std::vector<double>& parts, std::vector<double>& totals, double divisor) {
    for (std::size_t start = 0; start < width; start += count)
      array_of(totals) += array_of(parts).segment(start, count);
    array_of(totals) /= divisor;
  };
  const auto draws = static_cast<double>(length);
  for_each_stretch([&](auto stretch) { array_of(sums).head(stretch.size()) += stretch; });
  gather(sums, means, draws);
  for (std::size_t start = 0; start < width; start += count)
    std::copy(means.begin(), means.end(), &sums[start]);
  for_each_stretch([&](auto stretch) {
    stretch -= array_of(sums).head(stretch.size());
    array_of(squares).head(stretch.size()) += stretch.square();
  });
  gather(squares, variances, length > 1 ? draws - 1 : undefined);
}

std::vector<ChainSpread> spreads_of(Series series) {
  std::vector<ChainSpread> spreads(series.chains);
  const double origin = series.values.front();
  const double degrees_of_freedom = series.draws() > 1 ? static_cast<double>(series.draws() - 1) : undefined;
  for (std::size_t chain = 0; chain < series.chains; ++chain) {
    const auto draws = constant_array_of(series.chain(chain));
    const double mean = (draws - origin).mean();
    spreads[chain] = {draws.minCoeff(), draws.maxCoeff(), mean,
                      (draws - origin - mean).square().sum() / degrees_of_freedom};
  }
  return spreads;
}

}  // namespace mc::detail
