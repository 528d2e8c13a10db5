// This runs for every variable, so the sort, the normal scores and the chains' moments are shared.
#include "diagnostics/stored.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "diagnostics/convergence.hpp"
#include "diagnostics/eigen.hpp"
#include "diagnostics/ranks.hpp"

namespace mc::detail {
namespace {

/// What is prepared once for a usable series.
struct Prepared {
  Prepared(Series draws, const StatusLimits& held_to)
      : series(draws), limits(held_to), spreads(spreads_of(draws)), halves(halves_of(draws)) {
    for (const ChainSpread& spread : spreads) {
      low = std::min(low, spread.low);
      high = std::max(high, spread.high);
    }
  }

  Series series;
  StatusLimits limits;
  std::vector<ChainSpread> spreads;
  Chains halves;
  double low = series.values.front(), high = low;
};

/// Sets the columns that come from ranks, and returns what they say of mixing.
std::string_view fill_from_ranks(const Prepared& draws, Estimate& estimate) {
  const SortedDraws sorted(draws.series);
  estimate.q5 = sorted.quantile(0.05);
  estimate.median = sorted.quantile(0.5);
  estimate.q95 = sorted.quantile(0.95);
  estimate.ess_tail = ess_tail_of(draws.halves, sorted);
  const CentredChains scores(sorted.scores());
  estimate.ess_bulk = ess_of(scores);
  const CentredChains folded_scores(sorted.folded_scores());
  estimate.rhat = rhat_of(scores, folded_scores);
  if (draws.series.draws() < status::fewest_draws) return status::too_few_draws;
  const std::string_view bulk = mixing_status(scores, draws.limits);
  return bulk == status::ok ? mixing_status(folded_scores, draws.limits) : bulk;
}

/// The status of a pattern that makes every ESS meaningless; empty if there is none.
std::string_view pattern_of(const Prepared& draws, std::string_view mixing, double ess_bulk) {
  if (mixing == status::too_few_draws) return {};
  if (draws.low == draws.high) return status::constant;
  const auto moves = [](const ChainSpread& spread) { return spread.low < spread.high; };
  if (std::ranges::none_of(draws.spreads, moves)) return status::constant_chains;
  if (has_stuck_chain(draws.series, draws.spreads, draws.limits.stuck_chance)) return status::stuck_chain;
  if (is_periodic(draws.series)) return status::periodic;
  // Of many slow chains the outermost stands alone by chance, but not of chains that each see a whole mode.
  const std::size_t apart = chains_beyond_gap(draws.series, draws.spreads), chains = draws.series.chains;
  const bool are_long = ess_bulk >= 20 * static_cast<double>(chains);
  if (apart > 0 && (are_long || (mixing != status::ok && 10 * apart >= chains)))
    return status::separate_modes;
  return {};
}

void fill_from_moments(Prepared draws, Estimate& estimate) {
  const Series series = draws.series;
  const auto size = static_cast<double>(series.values.size()), length = static_cast<double>(series.draws());
  std::vector<double> means, variances;
  for (const ChainSpread& spread : draws.spreads) {
    means.push_back(spread.mean);
    variances.push_back(spread.variance);
  }
  const double origin = series.values.front(), mean = mean_of(means);
  const auto all = constant_array_of(series.values);
  const double second = (all - origin - mean).square().mean();
  const double spread_of_squares = ((all - origin - mean).square() - second).square().mean();
  estimate.mean = origin + mean;
  estimate.sd = std::sqrt(second * size / (size - 1));
  estimate.rhat_classical = std::sqrt((length - 1) / length + variance_of(means) / mean_of(variances));

  auto deviations = array_of(draws.halves.values);
  deviations = deviations - origin - mean;
  estimate.ess_mean = ess_of(CentredChains(draws.halves));
  deviations = deviations.square();
  estimate.ess_sd = ess_of(CentredChains(std::move(draws.halves)));
  estimate.mcse_mean = estimate.sd / std::sqrt(estimate.ess_mean);
  estimate.mcse_sd = std::sqrt(spread_of_squares / (4 * second * estimate.ess_sd));
}

/// For draws whose fourth powers would overflow or vanish. A power of two changes no digit.
Estimate rescaled_estimate(Series series, int exponent, const StatusLimits& limits) {
  std::vector<double> values(series.values.begin(), series.values.end());
  for (double& value : values) value = std::ldexp(value, -exponent);
  Estimate row = estimate_from_stored({values, series.chains}, limits);
  for (double* value : {&row.mean, &row.sd, &row.mcse_mean, &row.mcse_sd, &row.q5, &row.median, &row.q95})
    *value = std::ldexp(*value, exponent);
  return row;
}

}  // namespace

void fill_from_stored(Series series, Estimate& estimate) {
  std::string_view pattern;
  if (is_usable(series)) {
    const Prepared draws(series, {});
    const std::string_view mixing = fill_from_ranks(draws, estimate);
    pattern = pattern_of(draws, mixing, estimate.ess_bulk);
    if (!pattern.empty()) estimate.ess_bulk = estimate.ess_tail = undefined;
  } else {
    estimate.q5 = estimate.median = estimate.q95 = undefined;
    estimate.ess_bulk = estimate.ess_tail = estimate.rhat = undefined;
    if (series.draws() > 0) pattern = status::not_finite;
  }
  // Thinning by a multiple of the period stores one phase alone: it stands still, where all draws do not.
  const bool varies = estimate.sd > 1e-8 * std::abs(estimate.mean);
  if ((pattern == status::constant && varies &&
       std::abs(estimate.median - estimate.mean) > estimate.sd / 2) ||
      (pattern == status::constant_chains && estimate.rhat_classical < 1.1)) {
    pattern = status::periodic;
  }
  // A periodic chain's averages settle at once, which would pass for a huge ESS.
  if (pattern == status::periodic)
    estimate.mcse_mean = estimate.mcse_sd = estimate.ess_mean = estimate.ess_sd = undefined;
  // A rare event may have happened only in draws that were not stored.
  if (pattern == status::constant && !std::isnan(estimate.ess_mean)) pattern = {};
  const bool is_low = std::fmin(estimate.ess_mean, estimate.ess_sd) < status::enough_ess;
  const std::string_view unmeasured = estimate.sd == 0 ? status::constant : status::too_few_draws;
  estimate.status = !pattern.empty()                ? pattern
                    : std::isnan(estimate.ess_mean) ? unmeasured
                    : is_low                        ? status::low_ess
                                                    : status::ok;
}

std::string warning_from_stored(const Estimate& estimate) {
  const bool warns = estimate.status == status::periodic || estimate.status == status::stuck_chain;
  return warns ? status::warning(estimate.status, estimate.variable) : std::string();
}

Estimate estimate_from_stored(Series series, const StatusLimits& limits) {
  Estimate estimate;
  if (!is_usable(series)) {
    estimate.mean = mean_of(series.values);
    estimate.status = series.values.empty() ? status::too_few_draws : status::not_finite;
    return estimate;
  }
  Prepared draws(series, limits);
  const double largest = std::max(-draws.low, draws.high);
  if (largest > 1e50 || (largest > 0 && largest < 1e-50))
    return rescaled_estimate(series, std::ilogb(largest), limits);

  const std::string_view mixing = fill_from_ranks(draws, estimate);
  const std::string_view pattern = pattern_of(draws, mixing, estimate.ess_bulk);
  fill_from_moments(std::move(draws), estimate);
  const bool is_low =
      !(std::fmin(estimate.ess_mean, std::fmin(estimate.ess_bulk, estimate.ess_tail)) >= limits.ess);
  // With a low ESS, an R-hat a little over its bound is chance, and more draws are the cure.
  const double by_chance = std::max(1.05, std::sqrt(1 + 16 / static_cast<double>(series.draws())));
  const bool is_only_short =
      is_low && (mixing == status::ok || (mixing != status::too_few_draws && estimate.rhat < by_chance));
  estimate.status = !pattern.empty() ? pattern : is_only_short ? status::low_ess : mixing;
  if (!status::allows_errors(estimate.status)) {
    estimate.mcse_mean = estimate.mcse_sd = undefined;
    estimate.ess_mean = estimate.ess_sd = estimate.ess_bulk = estimate.ess_tail = undefined;
  }
  return estimate;
}

}  // namespace mc::detail
