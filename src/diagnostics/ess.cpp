// Effective sample sizes, and the Monte Carlo standard errors that follow from them.
#include "diagnostics/convergence.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "diagnostics/autocovariance.hpp"
#include "diagnostics/eigen.hpp"
#include "diagnostics/tails.hpp"

namespace mc::detail {
namespace {

double ess_below(Chains halves, double threshold) {
  auto values = array_of(halves.values);
  values = (values <= threshold).select(Eigen::ArrayXd::Ones(values.size()), 0.0);
  return ess_of(CentredChains(std::move(halves)));
}

std::vector<double> squared_deviations(Series series) {
  std::vector<double> result(series.values.begin(), series.values.end());
  for (double& value : result) value -= series.values.front();
  const double mean = mean_of(result);
  for (double& value : result) value = (value - mean) * (value - mean);
  return result;
}

}  // namespace

double ess_of(const CentredChains& chains) {
  if (chains.length < 3) return undefined;
  const auto length = static_cast<double>(chains.length);
  const double within = mean_of(chains.variances);
  const double total = within * (length - 1) / length + variance_of(chains.means);
  if (!(total > 0 && std::isfinite(total))) return undefined;

  Autocovariance autocovariance(chains);
  const auto correlation = [&](std::size_t lag) { return 1 - (within - autocovariance(lag)) / total; };

  // Geyer: for a reversible chain, the sums of pairs of correlations are positive and fall.
  double even = 1, pair = even + correlation(1), smallest_pair = pair, sum = 0;
  std::size_t lag = 0;
  while (lag + 5 < chains.length && pair > 0) {
    smallest_pair = std::min(smallest_pair, pair);
    sum += smallest_pair;
    lag += 2;
    even = correlation(lag);
    pair = even + correlation(lag + 1);
  }
  // Half of the last pair steadies the estimate for antithetic chains. With no whole pair to go by,
  // posterior counts half of the draws.
  const double last = pair >= 0 || even > 0 ? even : 0;
  const double correlation_time = lag == 0 ? 2 : 2 * sum - 1 + last;
  const auto size = static_cast<double>(chains.values.size());
  return size / std::max(correlation_time, 1 / std::log10(size));
}

double ess_tail_of(const Chains& halves, const SortedDraws& sorted) {
  const double lower = ess_below(halves, sorted.quantile(0.05));
  const double upper = ess_below(halves, sorted.quantile(0.95));
  return std::isunordered(lower, upper) ? undefined : std::min(lower, upper);
}

}  // namespace mc::detail

namespace mc {

double ess_bulk(Series series) {
  if (!detail::is_usable(series)) return detail::undefined;
  return detail::ess_of(detail::CentredChains(detail::SortedDraws(series).scores()));
}

double ess_tail(Series series) {
  if (!detail::is_usable(series)) return detail::undefined;
  return detail::ess_tail_of(detail::halves_of(series), detail::SortedDraws(series));
}

double ess_mean(Series series) {
  if (!detail::is_usable(series)) return detail::undefined;
  return detail::ess_of(detail::CentredChains(detail::shifted(series, detail::Split::yes)));
}

double inefficiency(Series series) { return static_cast<double>(series.values.size()) / ess_mean(series); }

double mcse_mean(Series series) {
  if (!detail::is_usable(series)) return detail::undefined;
  return std::sqrt(detail::variance_of(detail::shifted(series, detail::Split::no).values) / ess_mean(series));
}

// The delta method, from the error of the mean squared deviation.
double mcse_sd(Series series) {
  if (!detail::is_usable(series)) return detail::undefined;
  const std::vector<double> squares = detail::squared_deviations(series);
  const auto size = static_cast<double>(squares.size());
  const double spread = detail::variance_of(squares) * (size - 1) / size;
  return std::sqrt(spread / (4 * detail::mean_of(squares) * ess_mean({squares, series.chains})));
}

// Half the distance between the draws at the ends of a one-sd interval for the quantile's true rank.
double mcse_quantile(Series series, double probability) {
  if (!detail::is_usable(series)) return detail::undefined;
  const detail::SortedDraws sorted(series);
  const double ess = detail::ess_below(detail::halves_of(series), sorted.quantile(probability));
  if (std::isnan(ess)) return detail::undefined;
  const auto size = static_cast<double>(series.values.size());
  const auto rank = [&](double level) {
    return size * detail::beta_quantile(level, ess * probability + 1, ess * (1 - probability) + 1);
  };
  constexpr double one_sd_tail = 0.1586553;
  const auto first = static_cast<std::size_t>(std::max(std::floor(rank(one_sd_tail)), 1.0));
  const auto last = static_cast<std::size_t>(std::clamp(std::ceil(rank(1 - one_sd_tail)), 1.0, size));
  return (sorted[last - 1] - sorted[first - 1]) / 2;
}

}  // namespace mc
