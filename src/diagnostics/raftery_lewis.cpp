// Raftery and Lewis's run length, from a two-state Markov chain fitted to a quantile's indicator.

#include <algorithm>
#include <array>
#include <cmath>
#include <manychain/diagnostics.hpp>

#include "base/messages.hpp"
#include "diagnostics/chains.hpp"
#include "diagnostics/tails.hpp"

namespace mc {
namespace {

/// How often each run of indicators occurs, by its bits; the earliest is the highest.
struct Transitions {
  std::array<double, 4> pairs{};
  std::array<double, 8> triples{};
};

Transitions count_transitions(Series series, double threshold, std::size_t thin) {
  Transitions counts;
  for (std::size_t chain = 0; chain < series.chains; ++chain) {
    const std::span<const double> draws = series.chain(chain);
    unsigned bits = 0;
    for (std::size_t draw = 0; draw < draws.size(); draw += thin) {
      bits = bits << 1U | (draws[draw] <= threshold ? 1U : 0U);
      if (draw >= thin) ++counts.pairs[bits % 4];
      if (draw >= 2 * thin) ++counts.triples[bits % 8];
    }
  }
  return counts;
}

/// Whether BIC prefers a first-order chain to a second-order one.
bool is_first_order(const std::array<double, 8>& triples) {
  double deviance = 0, total = 0;
  for (unsigned bits = 0; bits < 8; ++bits) {
    const double count = triples[bits];
    if (count == 0) continue;
    const double same_start = count + triples[bits ^ 1U], same_end = count + triples[bits ^ 4U];
    const double same_middle = same_start + triples[bits ^ 4U] + triples[bits ^ 5U];
    deviance += 2 * count * std::log(count * same_middle / (same_start * same_end));
    total += count;
  }
  return deviance < 2 * std::log(total);
}

void check_share(const char* what, double value) {
  if (!(value > 0 && value < 1))
    refuse("the {} for Raftery-Lewis must lie between 0 and 1, but is {}", what, value);
}

}  // namespace

RafteryLewis raftery_lewis(Series series, const QuantileGoal& goal) {
  using detail::undefined;
  check_share("quantile", goal.quantile);
  check_share("accuracy", goal.accuracy);
  check_share("probability", goal.probability);
  check_share("tolerance", goal.tolerance);
  const double precision = std::pow(detail::normal_quantile((1 + goal.probability) / 2) / goal.accuracy, 2);
  const double minimum = std::ceil(goal.quantile * (1 - goal.quantile) * precision);
  const RafteryLewis none{undefined, undefined, minimum, undefined, undefined};
  if (!detail::is_usable(series) || static_cast<double>(series.values.size()) < minimum) return none;

  const double threshold = quantile(series, goal.quantile);
  for (std::size_t thin = 1; 2 * thin < series.draws(); ++thin) {
    const auto [pairs, triples] = count_transitions(series, threshold, thin);
    if (!is_first_order(triples)) continue;
    const double enter = pairs[1] / (pairs[0] + pairs[1]), leave = pairs[2] / (pairs[2] + pairs[3]);
    const double rate = enter + leave;
    // An indicator that never returns, or that always flips, has no such answer.
    if (!(enter > 0 && leave > 0 && rate < 2)) return none;
    const double steps =
        std::log(goal.tolerance * rate / std::max(enter, leave)) / std::log(std::abs(1 - rate));
    const auto spacing = static_cast<double>(thin);
    const double burn_in = std::max(std::ceil(steps), 0.0) * spacing;
    const double total =
        burn_in + std::ceil((2 - rate) * enter * leave * precision / std::pow(rate, 3)) * spacing;
    return {burn_in, total, minimum, total / minimum, spacing};
  }
  return none;
}

}  // namespace mc
