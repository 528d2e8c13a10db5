// Metropolis-coupled tempering of the reported chains.
#include <cmath>

#include "algorithms/tempering/ladder.hpp"
#include "algorithms/tempering/second_estimate.hpp"
#include "algorithms/tempering/stones.hpp"

namespace mc::detail {

namespace {

class Coupled final : public TemperedAlgorithm {
 public:
  using TemperedAlgorithm::TemperedAlgorithm;

  Footprint footprint(int further_rungs) const override {
    const int rungs = rung_count() + further_rungs;
    return ladder_footprint(
        rungs, rungs,
        Exchange::rows_for(rungs) + (wants_leg() ? Leg::numbers(engine().shape(), ladder_.leg) : 0));
  }

  void start(std::int64_t ladders) override {
    Algorithm::start(ladders);
    exchange_ = std::make_unique<Exchange>(engine(), rung_count(), ladder_.asked, ladders,
                                           measures() ? ladder_.log_stones : std::vector<double>());
    stones_ = LadderSums(ladders);
    if (ladder_.leg) leg_ = std::make_unique<Leg>(engine(), *ladder_.leg, ladders);
  }

  /// A replica needs about as many cycles as there are rungs to cross them, at best.
  std::int64_t round() const override { return std::max(2, rung_count() / 2); }

  void advance(DeviceGrid& state, std::int64_t draws, const Recording& recording,
               std::int64_t done) override {
    engine().cycle({sampler_, state, chains()}, draws - done, ladder_.moves, after(recording, done),
                   [&](const Launch& moves) {
                     exchange_->swap(moves);
                     if (leg_) leg_->cycle(sampler_, moves);
                   });
    if (measures()) stones_.end_batch(exchange_->cycles(), [&] { return exchange_->sums(); });
    if (leg_) leg_->end_batch();
  }

  void clear() override {
    exchange_->clear();
    stones_.clear();
    if (leg_) leg_->clear();
  }

  void persist(Archive& archive) override {
    archive("exchange", *exchange_)("stones", stones_);
    if (leg_) archive("leg", *leg_);
  }
  std::vector<std::vector<int>> replica_paths() const override { return exchange_->replica_paths(); }

  Findings findings(const DeviceGrid& state) const override {
    Findings findings = findings_of_ladder(state);
    // Fresh draws reach all of the prior. Without them, moves that diverge leave part of it out. The table
    // reaches all of a circle too, though only a third of its draws land on it.
    const double enough = 0.5 * std::pow(0.3, engine().model().circles.size());
    const bool lacks_prior =
        measures() && !(findings.tempering.value().prior_draw_acceptance > enough) &&
        share_on_hottest(state, engine().shape().divergence_row()) > 1e-4 * ladder_.moves;
    if (lacks_prior) {
      findings.fail(1,
                    "The moves on the prior diverge, and fresh draws from it are seldom accepted, so the "
                    "estimate is biased. Write hierarchical effects in non-centred form.");
    }
    const bool has_asked_for_leg = ladder_.asked.reference == Tempering::Reference::fitted;
    if (leg_) settle_with_leg(*leg_, {sampler_.precision(), has_asked_for_leg, !lacks_prior}, findings);
    if (ladder_.by_particles) settle_with_particles(*ladder_.by_particles, findings);
    return findings;
  }

 private:
  Findings findings_of_ladder(const DeviceGrid& state) const {
    const SuperchainSums sums = exchange_->sums();
    const std::vector<double> rates = exchange_->swap_rates(sums);

    Findings findings;
    TemperingResult& result = findings.tempering.emplace(describe_ladder(rates));
    result.swaps = ladder_.asked.schedule ? "custom" : name(ladder_.asked.swaps);
    result.round_trips = std::llround(sums.total(exchange_->plan().trip_row()));
    result.predicted_round_trips = cycles_of_all() * predicted_trip_rate(ladder_.asked, rates);
    if (engine().device().backend() == Backend::cpu) result.swap_seconds = exchange_->seconds();
    if (sampler_.has_prior_table())
      result.prior_draw_acceptance = share_on_hottest(state, engine().shape().prior_draw_row());
    judge_ladder(findings);
    if (measures()) measure_stones(*exchange_, ladder_, stones_, findings);
    return findings;
  }

  double cycles_of_all() const {
    return static_cast<double>(exchange_->cycles()) * static_cast<double>(chains());
  }
  double share_on_hottest(const DeviceGrid& state, int row) const {
    Grid hottest = state.view(row);
    hottest.values += place_of(0, rung_count()) * padded_to_warps(engine().own(chains()));
    return SuperchainSums(engine(), hottest, 1, chains()).total(0) / cycles_of_all();
  }
  bool measures() const { return ladder_.wants_evidence || ladder_.asked.tail_above; }

  std::unique_ptr<Exchange> exchange_;
  LadderSums stones_{0};
  std::unique_ptr<Leg> leg_;
};

}  // namespace

std::unique_ptr<Algorithm> make_coupled(const Job& job, SamplerPlan plan, ParticleCheck check) {
  return std::make_unique<Coupled>(job, std::move(plan), check);
}

}  // namespace mc::detail
