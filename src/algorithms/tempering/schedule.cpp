// Swap schedules, their round-trip rates, and the checks of tempering's options.
#include "algorithms/tempering/ladder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include <manychain/kernels/random/philox.hpp>

#include "base/messages.hpp"
#include "device/sampler.hpp"

namespace mc {

namespace detail {
namespace {

void check_pairs(const std::vector<std::pair<int, int>>& pairs, std::int64_t cycle, int rungs) {
  std::vector<bool> is_taken(rungs);
  for (const auto& [first, second] : pairs) {
    for (const int rung : {first, second}) {
      const bool exists = rung >= 0 && rung < rungs;
      if (!exists || is_taken[rung]) {
        mc::refuse(
            "the swap schedule names rung {} {} in cycle {}. Each of the rungs 0 to {} may be in one pair.",
            rung, exists ? "twice" : "which does not exist", cycle, rungs - 1);
      }
      is_taken[rung] = true;
    }
  }
}

void check_ladder(const Tempering& tempering) {
  const std::vector<double>& ladder = tempering.ladder;
  const auto refuse = [&](std::string_view fault) {
    mc::refuse("--ladder {}: {}.", fmt::join(ladder, ","), fault);
  };
  if (ladder.size() < 2 || ladder.size() > most_rungs)
    refuse(fmt::format("it needs from 2 to {} powers", most_rungs));
  if (!std::ranges::all_of(ladder, [](double inverse_temperature) {
        return inverse_temperature >= 0 && inverse_temperature <= 1;
      })) {
    refuse("each power must lie from 0 to 1. For a temperature T, give 1 / T");
  }
  const auto is_out_of = [&](auto order) {
    return std::ranges::adjacent_find(ladder, order) != ladder.end();
  };
  if (is_out_of(std::greater_equal()) && is_out_of(std::less_equal()))
    refuse("the powers must rise, or fall, with none repeated");
  if (std::max(ladder.front(), ladder.back()) != 1) refuse("one end must be 1, which is the posterior");
  if (tempering.rungs && *tempering.rungs != std::ssize(ladder))
    refuse(fmt::format("it has {} rungs, but --tempering asks for {}", ladder.size(), *tempering.rungs));
  if (tempering.tail_above) refuse("--tail-above chooses its own ladder, so leave one of them out");
}

}  // namespace

std::vector<std::pair<int, int>> pairs_for(const Tempering& tempering, std::uint64_t seed, std::int64_t cycle,
                                           int rungs) {
  std::vector<std::pair<int, int>> pairs;
  if (tempering.schedule) {
    pairs = tempering.schedule(cycle, rungs);
    check_pairs(pairs, cycle, rungs);
    return pairs;
  }
  // The host's stream is one that no chain has.
  std::uint32_t bits[4];
  philox(seed, ~std::uint64_t{0}, cycle, bits);
  if (tempering.swaps == Swaps::random_pair) {
    const auto first = static_cast<int>(bits[0] % (rungs - 1));
    return {{first, first + 1}};
  }
  for (auto first = static_cast<int>((tempering.swaps == Swaps::even_odd ? cycle : bits[0]) % 2);
       first + 1 < rungs; first += 2) {
    pairs.emplace_back(first, first + 1);
  }
  return pairs;
}

double predicted_trip_rate(const Tempering& tempering, std::span<const double> swap_rates) {
  if (tempering.schedule) return Estimate::undefined;
  const auto gaps = static_cast<double>(swap_rates.size());
  double excess = 0;
  for (const double rate : swap_rates) excess += (1 - rate) / rate;
  switch (tempering.swaps) {
    case Swaps::even_odd: return 1 / (2 + 2 * excess);
    case Swaps::random_even_odd: return 1 / (2 * gaps + 2 * excess);
    default: return 1 / (gaps * (gaps + excess));
  }
}

void check_tempering(const Options& options) {
  const Tempering tempering = options.tempering.value_or(Tempering());
  if (tempering.rungs && (*tempering.rungs < 2 || *tempering.rungs > most_rungs))
    mc::refuse("--tempering needs from 2 to {} rungs, not {}.", most_rungs, *tempering.rungs);
  if (!tempering.ladder.empty()) check_ladder(tempering);
  if (tempering.simulated && (tempering.schedule || tempering.swaps != Swaps::even_odd))
    mc::refuse("simulated tempering has no swaps to schedule. Leave --swaps out.");
  if (tempering.simulated && options.warmup.value_or(50) < 50)
    mc::refuse("simulated tempering takes its weights from warm-up, so --warmup must be at least 50.");
  if (tempering.reference == Tempering::Reference::fitted && (tempering.simulated || tempering.tail_above))
    mc::refuse(
        "--reference fitted needs a replica on the posterior: leave --simulated-tempering and --tail-above "
        "out.");
  if (!options.evidence && !tempering.tail_above) return;

  const char* asked = options.evidence ? "--evidence" : "--tail-above";
  const auto refuse = [&](const char* reason) { mc::refuse("{} {}.", asked, reason); };
  if (options.evidence && tempering.tail_above)
    refuse("and --tail-above need different ladders: run them apart");
  if (tempering.tail_above && !std::isfinite(*tempering.tail_above)) refuse("must be a finite number");
  if (tempering.simulated) refuse("needs a replica on every rung: leave --simulated-tempering out");
  if (tempering.tempered == Tempered::density)
    refuse("needs a path from the prior: leave --tempered density out");
  if (!tempering.ladder.empty() && std::min(tempering.ladder.front(), tempering.ladder.back()) > 0)
    refuse("needs a ladder that reaches the prior: add the power 0");
}

}  // namespace detail
}  // namespace mc
