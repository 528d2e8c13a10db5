// Metropolis-coupled tempering of the reported chains: round trips, stepping stones and rare events.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tempering/exchange.hpp"
#include "tempering/ladder.hpp"
#include "tempering/schedule.hpp"
#include "tempering/schemes.hpp"

namespace mc::detail {
namespace {

/// The standard errors, of logarithms, at which a run of no set length may stop.
constexpr double goal_evidence_error = 0.01, goal_tail_error = 0.005;

/// The sum of the logs of some rows' means. Its error comes from the independent superchains, by
/// the delta method, so it allows for all correlation between rungs and between scans.
Measurement log_of_product(const SuperchainSums& sums, const std::vector<int>& rows, double chains,
                           double scans) {
  Measurement result;
  std::vector<double> influences(sums.superchains());
  for (const int row : rows) {
    const double total = sums.total(row);
    result.estimate += std::log(total / (chains * scans));
    for (std::int64_t k = 0; k < sums.superchains(); ++k)
      influences[k] += sums.sum(row, k) / total - sums.size_of(k) / chains;
  }
  const auto count = static_cast<double>(influences.size());
  for (const double influence : influences) result.se += influence * influence * count / (count - 1);
  result.se = std::sqrt(result.se);
  return result;
}

class Coupled final : public Scheme {
 public:
  Coupled(Engine& engine, std::int64_t ladders, const TunedLadder& ladder)
      : Scheme(engine, ladders),
        ladder_(ladder),
        exchange_(engine, ladder.asked, ladders, ladder.log_stones) {}

  /// A replica needs about as many scans as there are rungs to cross them, at best.
  std::int64_t round() const override { return std::max<std::int64_t>(2, std::ssize(engine().rungs) / 2); }
  int moves_per_draw() const override { return ladder_.moves; }

  void advance(DeviceGrid& state, std::int64_t draws, const Recording& recording) override {
    engine().scan(state, chains(), draws, ladder_.moves, recording,
                  [&](const Launch& moves) { exchange_.swap(moves); });
  }
  void clear() override { exchange_.clear(); }

  Findings findings(const DeviceGrid& state) const override {
    const SuperchainSums sums = exchange_.sums();
    const std::vector<double> rates = exchange_.swap_rates(sums);
    std::vector<double> powers;
    for (const Tuning& rung : engine().rungs) powers.push_back(rung.power);
    const double scans = static_cast<double>(exchange_.scans()) * static_cast<double>(chains());

    Findings findings;
    TemperingResult& result = findings.tempering.emplace(describe_ladder(engine(), ladder_, powers, rates));
    result.swaps = ladder_.asked.schedule ? "custom" : name(ladder_.asked.swaps);
    result.round_trips = std::llround(sums.total(exchange_.plan().trip_row()));
    result.predicted_round_trips = scans * predicted_trip_rate(ladder_.asked, rates);
    if (engine().device().backend() == Backend::cpu) result.swap_seconds = exchange_.seconds();
    if (engine().prior.entries != nullptr) {
      Grid hottest = state.view(engine().shape().prior_draw_row());
      hottest.values += exchange_.plan().gaps() * padded_to_warps(chains());
      result.prior_draw_acceptance = SuperchainSums(engine().device(), hottest, 1, chains()).total(0) / scans;
    }
    judge_round_trips(findings, chains());
    if (ladder_.wants_evidence || ladder_.asked.tail_above) add_measurement(sums, findings);
    return findings;
  }

 private:
  /// Each stone is the mean, on a gap's hotter rung, of the likelihood to the power of the gap. Unlike
  /// the mean on the colder rung, it sees the part of the prior where the likelihood is 0.
  void add_measurement(const SuperchainSums& sums, Findings& findings) const {
    const SwapPlan& plan = exchange_.plan();
    std::vector<int> rows;
    double shift = 0;
    for (int gap = 0; gap < plan.gaps(); ++gap)
      rows.push_back(plan.stone_row(gap)), shift += ladder_.log_stones[gap];
    if (!ladder_.wants_evidence)
      rows.push_back(plan.tail_row()), shift -= engine().rungs.front().power * plan.tail_above;
    Measurement found =
        log_of_product(sums, rows, static_cast<double>(chains()), static_cast<double>(exchange_.scans()));
    found.estimate += shift;

    if (ladder_.wants_evidence) {
      findings.log_evidence = found;
    } else {
      findings.tail_probability = {std::exp(found.estimate), std::exp(found.estimate) * found.se};
    }
    if (!std::isfinite(found.estimate + found.se)) {
      findings.sufficiency = 0;
      findings.warnings.emplace_back(
          ladder_.wants_evidence ? "The evidence could not be estimated: one rung has no draw that the next "
                                   "would take. Use more rungs or --draws."
                                 : "No draw exceeded --tail-above. Check that the statistic can reach it.");
      return;
    }
    findings.sufficiency =
        std::min(findings.sufficiency,
                 std::pow((ladder_.wants_evidence ? goal_evidence_error : goal_tail_error) / found.se, 2));
  }

  const TunedLadder& ladder_;
  Exchange exchange_;
};

}  // namespace

std::unique_ptr<Scheme> couple(Engine& engine, std::int64_t ladders, const TunedLadder& ladder) {
  return std::make_unique<Coupled>(engine, ladders, ladder);
}

TemperingResult describe_ladder(const Engine& engine, const TunedLadder& ladder, std::vector<double> powers,
                                std::vector<double> swap_rates) {
  TemperingResult result;
  result.barrier = barrier_of(swap_rates);
  result.ladder = std::move(powers);
  result.swap_rates = std::move(swap_rates);
  std::reverse(result.ladder.begin(), result.ladder.end());
  std::reverse(result.swap_rates.begin(), result.swap_rates.end());
  result.tempered = engine.tempers_prior ? Tempered::density : Tempered::likelihood;
  result.moves_per_swap = ladder.moves;
  return result;
}

void judge_round_trips(Findings& findings, std::int64_t chains) {
  // Only a replica that has come from the hottest rung brings the posterior news of the modes' weights.
  const TemperingResult& result = *findings.tempering;
  const std::int64_t needed = std::max<std::int64_t>(100, chains);
  findings.sufficiency = static_cast<double>(result.round_trips) / static_cast<double>(needed);
  if (result.round_trips >= needed) return;
  const double lowest = *std::min_element(result.swap_rates.begin(), result.swap_rates.end());
  const char* advice = lowest < 0.1 ? "Use more rungs, or let the ladder be tuned."
                       : static_cast<double>(result.round_trips) < 0.2 * result.predicted_round_trips
                           ? "Try more --moves-per-swap, a longer --warmup and more --draws."
                           : "Try more --draws.";
  findings.warnings.push_back(fmt::format(
      "The replicas made {} round trips of the ladder, and need {}: one for each ladder, and 100 in all. "
      "The lowest swap rate is {:.2g}. {}",
      result.round_trips, needed, lowest, advice));
}

}  // namespace mc::detail
