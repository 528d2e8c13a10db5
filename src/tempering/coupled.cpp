// Metropolis-coupled tempering of the reported chains, and the count of its round trips.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tempering/exchange.hpp"
#include "tempering/ladder.hpp"
#include "tempering/schedule.hpp"
#include "tempering/stones.hpp"

namespace mc::detail {
namespace {

class Coupled final : public Scheme {
 public:
  Coupled(Engine& engine, std::int64_t ladders, const TunedLadder& ladder)
      : Scheme(engine, ladders),
        ladder_(ladder),
        exchange_(engine, ladder.asked, ladders, measures() ? ladder.log_stones : std::vector<double>()),
        stones_(exchange_, ladder, ladders) {}

  /// A replica needs about as many scans as there are rungs to cross them, at best.
  std::int64_t round() const override { return std::max<std::int64_t>(2, std::ssize(engine().rungs) / 2); }
  int moves_per_draw() const override { return ladder_.moves; }

  void advance(DeviceGrid& state, std::int64_t draws, const Recording& recording,
               std::int64_t done) override {
    engine().scan(state, chains(), draws - done, ladder_.moves, after(recording, done),
                  [&](const Launch& moves) { exchange_.swap(moves); });
    if (measures()) stones_.end_batch();
  }
  void clear() override { exchange_.clear(), stones_.clear(); }
  void persist(Archive& archive) override { archive("exchange", exchange_), archive("stones", stones_); }
  std::vector<std::vector<int>> replica_paths() const override { return exchange_.replica_paths(); }

  Findings findings(const DeviceGrid& state) const override {
    const SuperchainSums sums = exchange_.sums();
    const std::vector<double> rates = exchange_.swap_rates(sums);
    const double scans = static_cast<double>(exchange_.scans()) * static_cast<double>(chains());

    Findings findings;
    TemperingResult& result = findings.tempering.emplace(describe_ladder(engine(), ladder_, rates));
    result.swaps = ladder_.asked.schedule ? "custom" : name(ladder_.asked.swaps);
    result.round_trips = std::llround(sums.total(exchange_.plan().trip_row()));
    result.predicted_round_trips = scans * predicted_trip_rate(ladder_.asked, rates);
    if (engine().device().backend() == Backend::cpu) result.swap_seconds = exchange_.seconds();
    const auto share_on_hottest = [&](int row) {
      Grid hottest = state.view(row);
      hottest.values += exchange_.plan().gaps() * padded_to_warps(engine().own(chains()));
      return SuperchainSums(engine(), hottest, 1, chains()).total(0) / scans;
    };
    if (engine().prior.entries != nullptr) {
      result.prior_draw_acceptance = share_on_hottest(engine().shape().prior_draw_row());
    }
    judge_round_trips(findings, chains());
    if (!measures()) return findings;
    stones_.measure(engine().rungs.front().power, findings);
    // Fresh draws reach all of the prior. Without them, moves that diverge leave part of it out.
    if (!(result.prior_draw_acceptance > 0.5) &&
        share_on_hottest(engine().shape().divergence_row()) > 1e-4 * ladder_.moves) {
      findings.fail(1,
                    "The moves on the prior diverge, and fresh draws from it are seldom accepted, so the "
                    "estimate is biased. Write hierarchical effects in non-centred form.");
    }
    return findings;
  }

 private:
  bool measures() const { return ladder_.wants_evidence || ladder_.asked.tail_above; }

  const TunedLadder& ladder_;
  Exchange exchange_;
  Stones stones_;
};

}  // namespace

std::unique_ptr<Scheme> couple(Engine& engine, std::int64_t ladders, const TunedLadder& ladder) {
  return std::make_unique<Coupled>(engine, ladders, ladder);
}

TemperingResult describe_ladder(const Engine& engine, const TunedLadder& ladder,
                                std::vector<double> swap_rates) {
  TemperingResult result;
  result.barrier = barrier_of(swap_rates);
  result.ladder = ladder.powers;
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
  const bool is_held_at_prior = result.ladder.front() == 0 && result.swap_rates.front() == lowest;
  const char* advice = lowest < 0.1 && is_held_at_prior
                           ? "Use more rungs or a longer --warmup; or, if the likelihood is 0 on most of the "
                             "prior, more --draws or a narrower prior."
                       : lowest < 0.1 ? "Use more rungs, or a longer --warmup to tune them."
                       : static_cast<double>(result.round_trips) < 0.2 * result.predicted_round_trips
                           ? "Try more --moves-per-swap, a longer --warmup and more --draws."
                           : "Try more --draws.";
  findings.warnings.push_back(
      fmt::format("The replicas made {} round trips of the ladder, and need {}: one for each ladder, and 100 "
                  "in all. The lowest swap rate is {:.2g}. {}",
                  result.round_trips, needed, lowest, advice));
}

}  // namespace mc::detail
