// The spectral density at zero, by autoregression, and what rests on it: an ESS, an error and Geweke's z.
#include <algorithm>
#include <cmath>
#include <manychain/diagnostics.hpp>
#include <numeric>
#include <vector>

#include "diagnostics/autocovariance.hpp"
#include "diagnostics/chains.hpp"

namespace mc {
namespace {

bool is_straight_line(const std::vector<double>& deviations) {
  const auto length = static_cast<double>(deviations.size());
  const auto time = [&](std::size_t draw) { return static_cast<double>(draw) - (length - 1) / 2; };
  double slope = 0, total = 0, residual = 0;
  for (std::size_t draw = 0; draw < deviations.size(); ++draw) slope += time(draw) * deviations[draw];
  slope /= length * (length * length - 1) / 12;
  for (std::size_t draw = 0; draw < deviations.size(); ++draw) {
    const double miss = deviations[draw] - slope * time(draw);
    total += deviations[draw] * deviations[draw];
    residual += miss * miss;
  }
  return residual <= 1e-16 * total;
}

}  // namespace

// Levinson and Durbin's recursion solves the Yule-Walker equations of each order from those of the last.
Spectrum spectrum_at_zero(std::span<const double> chain) {
  if (!detail::is_usable({chain}) || chain.size() < 2) return {detail::undefined, 0};
  const detail::CentredChains centred(detail::shifted({chain}, detail::Split::no));
  if (is_straight_line(centred.values)) return {0, 0};
  const auto length = static_cast<double>(chain.size());
  const std::size_t highest = std::min(chain.size() - 1, static_cast<std::size_t>(10 * std::log10(length)));
  detail::Autocovariance autocovariance(centred);
  std::vector<double> covariances{autocovariance(0)}, coefficients, previous;
  double innovation = covariances.front(), best_aic = length * std::log(innovation);
  Spectrum best{innovation * length / (length - 1), 0};
  for (std::size_t order = 1; order <= highest; ++order) {
    const double predicted =
        std::inner_product(coefficients.begin(), coefficients.end(), covariances.rbegin(), 0.0);
    const double partial = (covariances.emplace_back(autocovariance(order)) - predicted) / innovation;
    previous = coefficients;
    for (std::size_t lag = 0; lag + 1 < order; ++lag)
      coefficients[lag] -= partial * previous[order - 2 - lag];
    coefficients.push_back(partial);
    innovation *= 1 - partial * partial;
    const double aic = length * std::log(innovation) + 2 * static_cast<double>(order);
    if (!(aic < best_aic)) continue;
    best_aic = aic;
    const double gain = 1 - std::accumulate(coefficients.begin(), coefficients.end(), 0.0);
    best = {innovation * length / (length - static_cast<double>(order) - 1) / (gain * gain), order};
  }
  return best;
}

double ess_spectral(Series series) {
  if (!detail::is_usable(series)) return detail::undefined;
  const std::vector<detail::ChainSpread> spreads = detail::spreads_of(series);
  double sum = 0;
  for (std::size_t chain = 0; chain < series.chains; ++chain) {
    const double density = spectrum_at_zero(series.chain(chain)).density;
    if (density != 0) sum += static_cast<double>(series.draws()) * spreads[chain].variance / density;
  }
  return sum;
}

double mcse_spectral(Series series) {
  if (!detail::is_usable(series)) return detail::undefined;
  double sum = 0;
  for (std::size_t chain = 0; chain < series.chains; ++chain)
    sum += spectrum_at_zero(series.chain(chain)).density;
  // coda's 0 would say that the mean of a ramp is exact.
  if (sum == 0) return detail::undefined;
  return std::sqrt(sum / static_cast<double>(series.chains * series.values.size()));
}

double geweke(std::span<const double> chain, double first, double last) {
  return geweke_pooled({chain}, first, last);
}

double geweke_pooled(Series series, double first, double last) {
  if (!detail::is_usable(series) || !(first > 0 && last > 0 && first + last <= 1)) return detail::undefined;
  constexpr std::size_t enough_chains = 20;
  const auto length = static_cast<double>(series.draws()), chains = static_cast<double>(series.chains);
  const auto early_end = static_cast<std::size_t>(std::ceil(1 + first * (length - 1)));
  const auto late_start = static_cast<std::size_t>(std::floor(length - last * (length - 1))) - 1;
  const auto variance_of_mean = [](std::span<const double> window) {
    return spectrum_at_zero(window).density / static_cast<double>(window.size());
  };
  std::vector<double> differences;
  double variance = 0;
  for (std::size_t index = 0; index < series.chains; ++index) {
    const auto chain = series.chain(index), early = chain.first(early_end), late = chain.subspan(late_start);
    differences.push_back(detail::mean_less(early, chain.front()) - detail::mean_less(late, chain.front()));
    if (series.chains < enough_chains)
      variance += (variance_of_mean(early) + variance_of_mean(late)) / chains;
  }
  if (series.chains >= enough_chains) variance = detail::variance_of(differences);
  return detail::mean_of(differences) / std::sqrt(variance / chains);
}

}  // namespace mc
