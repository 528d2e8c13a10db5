// Tempering: how to ask for it, and what it gives. Rungs count from 0, the hottest, up to the posterior.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <manychain/summary.hpp>

namespace mc {

/// Which neighbours try to swap after each cycle.
enum class Swaps { even_odd, random_even_odd, random_pair };
/// What the power applies to. `automatic` is the likelihood, unless the prior is improper.
enum class Tempered { automatic, likelihood, density };

std::string_view name(Swaps swaps);
std::string_view name(Tempered tempered);

/// Gives the pairs of rungs that try to swap after a cycle. No rung may be in two of them.
using SwapSchedule = std::function<std::vector<std::pair<int, int>>(std::int64_t cycle, int rungs)>;

struct Tempering {
  /// `fitted` adds a second leg, from a mixture that is fitted to the modes. `automatic` does for the
  /// evidence, and wherever the scheme is left to its defaults.
  enum class Reference { automatic, prior, fitted };

  std::optional<int> rungs{};    ///< default: from the estimated barrier
  std::vector<double> ladder{};  ///< the powers, in order and up to 1; default: tuned to equal rejection
  Tempered tempered = Tempered::automatic;
  Swaps swaps = Swaps::even_odd;
  SwapSchedule schedule{};              ///< if set, it takes the place of `swaps`
  std::optional<int> moves_per_swap{};  ///< default: 1 of HMC, or as many of another move as parameters
  /// Each chain is one replica that moves up and down the ladder, in place of a replica on each rung.
  bool simulated = false;
  /// Estimates the prior probability that the log likelihood, which then stands for any statistic,
  /// exceeds this. The ladder rises to the tilt at which that is common, and the draws are from there.
  std::optional<double> tail_above{};
  Reference reference = Reference::automatic;
};

std::string_view name(Tempering::Reference reference);

struct TemperingResult {
  std::vector<double> ladder;      ///< rising
  std::vector<double> swap_rates;  ///< between each rung and the next
  double barrier = Estimate::undefined;
  std::int64_t round_trips = 0;                        ///< over all ladders
  double predicted_round_trips = Estimate::undefined;  ///< if every move forgot its start
  Tempered tempered = Tempered::likelihood;
  std::string swaps;  ///< the name of Swaps, "custom" or "simulated"
  int moves_per_swap = 1;
  double prior_draw_acceptance = Estimate::undefined;  ///< of fresh draws at the hottest rung
  std::vector<double> visits;                          ///< each rung's share of simulated tempering's time
  double swap_seconds = Estimate::undefined;           ///< of the sampling's, on the CPU
};

}  // namespace mc
