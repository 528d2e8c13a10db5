// Simulated tempering of the reported chains. Its weights are warm-up's stepping stones, which make
// the rungs equally likely.
#include <algorithm>
#include <array>
#include <cmath>

#include <manychain/error.hpp>
#include <manychain/kernels/tempering/jump.hpp>

#include "algorithms/tempering/exchange.hpp"
#include "algorithms/tempering/kernels.hpp"
#include "algorithms/tempering/ladder.hpp"
#include "algorithms/tempering/tempered.hpp"
#include "device/team_grid.hpp"

namespace mc::detail {
namespace {

/// What the changes of rung keep in the back end's memory.
struct Walkers {
  DeviceGrid state, variables, paths;
  Buffer table;
};

class Simulated final : public TemperedAlgorithm {
 public:
  using TemperedAlgorithm::TemperedAlgorithm;

  Traits traits() const override { return {.is_tempered = true, .keeps_pace = false}; }

  Footprint footprint(int further_rungs) const override {
    const int rungs = rung_count() + further_rungs;
    return ladder_footprint(rungs, 1, JumpPlan::visits_row + rungs + engine().shape().variables);
  }

  /// The chains of a vector stand on different rungs, so they share the coldest one's metric and step count.
  void warm_up(const WarmupPlan& plan) override {
    TemperedAlgorithm::warm_up(plan);
    sampler_.keep_coldest();
  }

  void start(std::int64_t chains) override {
    Algorithm::start(chains);
    std::vector<JumpPlan::Rung> rungs(rung_count());
    for (int rung = rung_count() - 1; rung >= 0; --rung) {
      const double log_weight =
          rung + 1 == rung_count() ? 0 : rungs[rung + 1].log_weight + ladder_.log_stones[rung];
      rungs[rung] = {ladder_.inverse_temperatures[rung], log_weight,
                     ladder_.reaches[rung] / ladder_.reaches.back()};
    }
    Device& device = engine().device();
    walkers_ =
        std::make_unique<Walkers>(Walkers{{device, JumpPlan::visits_row + rung_count(), engine().own(chains)},
                                          {device, engine().shape().variables, engine().own(chains)},
                                          {device, 1 + followed_cycles, followed_replicas},
                                          device.allocate(rungs.size() * sizeof(JumpPlan::Rung))});
    device.upload(walkers_->table.get(), rungs.data(), rungs.size() * sizeof(JumpPlan::Rung));
  }

  /// Visits to the coldest rung come in runs, between journeys up the ladder.
  std::int64_t round() const override { return 2; }

  void advance(DeviceGrid& state, std::int64_t draws, const Recording& recording,
               std::int64_t done) override {
    if (done == 0) {
      draws_before_ = draws_;
      draws_ += draws;
      // All are resting, so this only wakes them.
      Launch waking;
      waking.state = state.view();
      waking.chains = engine().own(chains());
      jump(waking, recording);
    }
    complete(state, draws, recording, done);
  }
  std::int64_t begun(std::int64_t /*iterations*/) const override { return draws_ - draws_before_; }

  /// The others catch up with the leading chain, which may be about to make one more draw.
  std::int64_t cut_short(DeviceGrid& state, std::int64_t /*iterations*/,
                         const Recording& recording) override {
    std::vector<double> counts(engine().own(chains()));
    engine().device().download(counts.data(), walkers_->state.view(JumpPlan::draws_row).values,
                               counts.size() * sizeof(double));
    std::array most{0.0, 0.0};  // that a chain has, and lacks
    for (const double count : counts)
      most = {std::max(most[0], count), std::max(most[1], static_cast<double>(draws_) - count)};
    engine().team().largest(most);
    const std::int64_t least = draws_ - std::llround(most[1]);
    draws_ = std::min<std::int64_t>(draws_, std::llround(most[0]) + 1);
    complete(state, draws_ - least, recording, 0);
    return draws_ - draws_before_;
  }

  void clear() override {
    walkers_->state.clear(JumpPlan::draws_row, walkers_->state.rows() - JumpPlan::draws_row);
    walkers_->paths.clear(0, 1);
    draws_ = 0;
  }

  void persist(Archive& archive) override {
    archive("draws", draws_)("draws_before", draws_before_);
    TeamGrid::of(engine(), walkers_->state, chains()).persist(archive, "walkers");
    TeamGrid::of(engine(), walkers_->paths, followed_replicas).persist(archive, "paths");
  }

  std::vector<std::vector<int>> replica_paths() const override {
    const HostGrid rungs = walkers_->paths.download();
    std::vector<std::vector<int>> paths(std::min<std::int64_t>(followed_replicas, chains()));
    int cycles = followed_cycles;
    for (int chain = 0; chain < std::ssize(paths); ++chain)
      cycles = std::min(cycles, static_cast<int>(rungs(0, chain)));
    for (int chain = 0; chain < std::ssize(paths); ++chain) {
      for (int cycle = 1; cycle <= cycles; ++cycle)
        paths[chain].push_back(static_cast<int>(rungs(cycle, chain)));
    }
    return paths;
  }

  Findings findings(const DeviceGrid& /*state*/) const override {
    Findings findings;
    TemperingResult& result = findings.tempering.emplace(describe_ladder(ladder_.swap_rates));
    const SuperchainSums sums(engine(), walkers_->state.view(), walkers_->state.rows(), chains());
    double visits = 0;
    for (int rung = 0; rung < rung_count(); ++rung) visits += sums.total(JumpPlan::visits_row + rung);
    for (int rung = 0; rung < rung_count(); ++rung)
      result.visits.push_back(sums.total(JumpPlan::visits_row + rung) / visits);
    result.swaps = "simulated";
    result.round_trips = std::llround(sums.total(JumpPlan::trips_row));
    judge_ladder(findings);
    return findings;
  }

 private:
  void jump(const Launch& moves, const Recording& recording) {
    const JumpPlan plan{engine().shape(),
                        rung_count(),
                        static_cast<const JumpPlan::Rung*>(walkers_->table.get()),
                        walkers_->state.view(),
                        walkers_->variables.view(),
                        recording,
                        draws_,
                        walkers_->paths.view()};
    engine().device().launch(rung_kernels(engine().device().backend()).jump, for_each_ladder(moves), &plan);
  }

  /// Cycles until every chain rests. None lacks more than `draws`.
  void complete(DeviceGrid& state, std::int64_t draws, const Recording& recording, std::int64_t done) {
    const std::int64_t most_cycles = 200 * rung_count() * (draws + 10 * rung_count());
    const std::int64_t stretch = (1 + draws / 8) * rung_count();
    const auto cycle = [&](std::int64_t count) {
      engine().cycle({sampler_, state, chains(), {.heats = walkers_->state.view()}}, count, ladder_.moves,
                     {.variables = walkers_->variables.view(), .counts_parts = recording.counts_parts},
                     [&](const Launch& moves) { jump(moves, recording); });
    };
    // The cycles use up random numbers even while all chains rest, so a resumed stretch is run to its end.
    const std::int64_t rest = (stretch - done % stretch) % stretch;
    if (done > 0) cycle(rest);
    for (std::int64_t cycles = done + rest;
         total_of(JumpPlan::draws_row) < static_cast<double>(draws_ * chains()); cycles += stretch) {
      if (cycles > most_cycles) {
        throw RunError(
            "a chain of simulated tempering does not come back to the posterior. Use --tempering without "
            "--simulated-tempering.");
      }
      cycle(stretch);
    }
  }

  double total_of(int row) const {
    return SuperchainSums(engine(), walkers_->state.view(row), 1, chains()).total(0);
  }

  std::unique_ptr<Walkers> walkers_;
  /// That each chain is to have after this advance, and had before it.
  std::int64_t draws_ = 0, draws_before_ = 0;
};

}  // namespace

std::unique_ptr<Algorithm> make_simulated(const Job& job, SamplerPlan plan, ParticleCheck check) {
  return std::make_unique<Simulated>(job, std::move(plan), check);
}

}  // namespace mc::detail
