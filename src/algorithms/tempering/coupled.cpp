// Metropolis-coupled tempering of the reported chains.
#include <cmath>

#include "algorithms/tempering/ladder.hpp"
#include "algorithms/tempering/stones.hpp"

namespace mc::detail {

namespace {

class Coupled final : public TemperedAlgorithm {
 public:
  using TemperedAlgorithm::TemperedAlgorithm;

  Footprint footprint(int further_rungs) const override {
    const int rungs = rung_count() + further_rungs;
    return ladder_footprint(rungs, rungs, Exchange::rows_for(rungs));
  }

  void start(std::int64_t ladders) override {
    Algorithm::start(ladders);
    exchange_ = std::make_unique<Exchange>(engine(), rung_count(), ladder_.asked, ladders,
                                           measures() ? ladder_.log_stones : std::vector<double>());
    stones_ = std::make_unique<Stones>(*exchange_, ladder_, ladders);
  }

  /// A replica needs about as many cycles as there are rungs to cross them, at best.
  std::int64_t round() const override { return std::max(2, rung_count() / 2); }

  void advance(DeviceGrid& state, std::int64_t draws, const Recording& recording,
               std::int64_t done) override {
    engine().cycle({sampler_, state, chains()}, draws - done, ladder_.moves, after(recording, done),
                   [&](const Launch& moves) { exchange_->swap(moves); });
    if (measures()) stones_->end_batch();
  }

  void clear() override {
    exchange_->clear();
    stones_->clear();
  }

  void persist(Archive& archive) override { archive("exchange", *exchange_)("stones", *stones_); }
  std::vector<std::vector<int>> replica_paths() const override { return exchange_->replica_paths(); }

  Findings findings(const DeviceGrid& state) const override {
    const SuperchainSums sums = exchange_->sums();
    const std::vector<double> rates = exchange_->swap_rates(sums);
    const double cycles = static_cast<double>(exchange_->cycles()) * static_cast<double>(chains());

    Findings findings;
    TemperingResult& result = findings.tempering.emplace(describe_ladder(rates));
    result.swaps = ladder_.asked.schedule ? "custom" : name(ladder_.asked.swaps);
    result.round_trips = std::llround(sums.total(exchange_->plan().trip_row()));
    result.predicted_round_trips = cycles * predicted_trip_rate(ladder_.asked, rates);
    if (engine().device().backend() == Backend::cpu) result.swap_seconds = exchange_->seconds();
    const auto share_on_hottest = [&](int row) {
      Grid hottest = state.view(row);
      hottest.values += place_of(0, rung_count()) * padded_to_warps(engine().own(chains()));
      return SuperchainSums(engine(), hottest, 1, chains()).total(0) / cycles;
    };
    if (sampler_.has_prior_table())
      result.prior_draw_acceptance = share_on_hottest(engine().shape().prior_draw_row());
    judge_round_trips(findings);
    if (!measures()) return findings;
    stones_->measure(findings);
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

  std::unique_ptr<Exchange> exchange_;
  std::unique_ptr<Stones> stones_;
};

}  // namespace

std::unique_ptr<Algorithm> make_coupled(const Job& job, SamplerPlan plan) {
  return std::make_unique<Coupled>(job, std::move(plan));
}

}  // namespace mc::detail
