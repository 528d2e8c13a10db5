// Each test gives up at the first draw that clears the series, so healthy draws cost next to nothing.
#include "diagnostics/convergence.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

namespace mc::detail {
namespace {

constexpr std::size_t longest_period = 12;
/// Coin tosses follow a rule this many times running by a chance of one in a million.
constexpr std::size_t fewest_repeats = 20;

template <class Test>
bool holds_for_every_chain(Series series, Test test) {
  for (std::size_t chain = 0; chain < series.chains; ++chain) {
    if (!test(series.chain(chain))) return false;
  }
  return true;
}

bool repeats_cycle(std::span<const double> chain, std::size_t period) {
  const std::span<const double> cycle = chain.first(period), rest = chain.subspan(period);
  return std::equal(rest.begin(), rest.end(), chain.begin()) &&
         std::ranges::adjacent_find(cycle, std::not_equal_to()) != cycle.end();
}

/// A counter alternates too, but its fault is that it drifts.
bool alternates_parity(std::span<const double> chain) {
  bool rises = false, falls = false;
  for (std::size_t draw = 1; draw < chain.size(); ++draw) {
    const double step = chain[draw] - chain[draw - 1];
    if (std::fmod(std::abs(step), 2) != 1) return false;
    (step > 0 ? rises : falls) = true;
  }
  return rises && falls;
}

}  // namespace

bool has_stuck_chain(Series series, std::span<const ChainSpread> spreads, double least_chance) {
  const auto is_still = [](const ChainSpread& spread) { return spread.low == spread.high; };
  if (std::ranges::none_of(spreads, is_still)) return false;
  std::size_t steps = 0, stays = 0, longest_stay = 0;
  for (std::size_t chain = 0; chain < series.chains; ++chain) {
    if (is_still(spreads[chain])) continue;
    const std::span<const double> draws = series.chain(chain);
    for (std::size_t draw = 1, stay = 0; draw < draws.size(); ++draw, ++steps) {
      stay = draws[draw] == draws[draw - 1] ? stay + 1 : 0;
      stays += stay > 0 ? 1 : 0;
      longest_stay = std::max(longest_stay, stay);
    }
  }
  const double stay_rate = static_cast<double>(stays + 1) / static_cast<double>(steps + 2);
  const double chance = static_cast<double>(series.chains) * std::pow(stay_rate, series.draws() - 1);
  // Rejections cluster, so a long stay in a chain that does move also counts as a precedent.
  return chance < least_chance && 4 * longest_stay < 3 * series.draws();
}

bool is_periodic(Series series) {
  const std::size_t draws = series.draws();
  for (std::size_t period = 2; period <= std::min(longest_period, draws / 3); ++period) {
    if (series.chains * (draws - period) >= fewest_repeats &&
        holds_for_every_chain(series, [period](auto chain) { return repeats_cycle(chain, period); })) {
      return true;
    }
  }
  return series.chains * (draws - 1) >= fewest_repeats && holds_for_every_chain(series, alternates_parity);
}

std::size_t chains_beyond_gap(Series series, std::span<const ChainSpread> spreads) {
  const double origin = series.values.front();
  std::vector<std::pair<double, double>> spans;
  spans.reserve(spreads.size());
  for (const ChainSpread& spread : spreads) {
    const double reach = 2 * std::sqrt(spread.variance);
    spans.emplace_back(std::fmax(spread.low - origin, spread.mean - reach),
                       std::fmin(spread.high - origin, spread.mean + reach));
  }
  std::ranges::sort(spans);
  std::size_t most = 0;
  double reached = spans.front().second;
  for (std::size_t below = 1; below < spans.size(); ++below) {
    if (spans[below].first > reached) most = std::max(most, std::min(below, spans.size() - below));
    reached = std::max(reached, spans[below].second);
  }
  return most;
}

}  // namespace mc::detail
