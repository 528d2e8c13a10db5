// Simulated tempering of the reported chains. Its weights are warm-up's stepping stones, which make
// the rungs equally likely.
#include <algorithm>
#include <array>
#include <cmath>

#include <manychain/error.hpp>
#include <manychain/kernels/tempering/jump.hpp>

#include "engine/team_grid.hpp"
#include "tempering/exchange.hpp"
#include "tempering/kernels.hpp"
#include "tempering/schedule.hpp"
#include "tempering/schemes.hpp"

namespace mc::detail {
namespace {

class Simulated final : public Scheme {
 public:
  Simulated(Engine& engine, std::int64_t chains, const TunedLadder& ladder)
      : Scheme(engine, chains),
        ladder_(ladder),
        kernel_(rung_kernels(engine.device().backend()).jump),
        walkers_(engine.device(), JumpPlan::visits_row + std::ssize(ladder.powers), engine.own(chains)),
        variables_(engine.device(), engine.shape().variables, engine.own(chains)),
        paths_(engine.device(), 1 + followed_scans, followed_replicas),
        table_(engine.device().allocate(ladder.powers.size() * sizeof(JumpPlan::Rung))) {
    // The chains of a vector stand on different rungs, so they share the coldest one's metric and step count.
    std::vector<JumpPlan::Rung> rungs;
    for (std::size_t rung = 0; rung < ladder.powers.size(); ++rung) {
      const double log_weight = rung == 0 ? 0 : rungs.back().log_weight + ladder.log_stones[rung - 1];
      rungs.push_back({ladder.powers[rung], log_weight, ladder.step_sizes[rung] / ladder.step_sizes.front()});
    }
    engine.device().upload(table_.get(), rungs.data(), rungs.size() * sizeof(JumpPlan::Rung));
    engine.rungs.resize(1);
    engine.heats = walkers_.view();
  }

  /// Visits to the coldest rung come in runs, between journeys up the ladder.
  std::int64_t round() const override { return 2; }
  int moves_per_draw() const override { return ladder_.moves; }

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
    engine().device().download(counts.data(), walkers_.view(JumpPlan::draws_row).values,
                               counts.size() * sizeof(double));
    std::array most{0.0, 0.0};  // that a chain has, and lacks
    for (const double count : counts) {
      most = {std::max(most[0], count), std::max(most[1], static_cast<double>(draws_) - count)};
    }
    engine().team().largest(most);
    const std::int64_t least = draws_ - std::llround(most[1]);
    draws_ = std::min<std::int64_t>(draws_, std::llround(most[0]) + 1);
    complete(state, draws_ - least, recording, 0);
    return draws_ - draws_before_;
  }

  void clear() override {
    walkers_.clear(JumpPlan::draws_row, walkers_.rows() - JumpPlan::draws_row);
    paths_.clear(0, 1);
    draws_ = 0;
  }

  void persist(Archive& archive) override {
    archive("draws", draws_), archive("draws_before", draws_before_);
    TeamGrid::of(engine(), walkers_, chains()).persist(archive, "walkers");
    TeamGrid::of(engine(), paths_, followed_replicas).persist(archive, "paths");
  }

  std::vector<std::vector<int>> replica_paths() const override {
    const HostGrid rungs = paths_.download();
    std::vector<std::vector<int>> paths(std::min<std::int64_t>(followed_replicas, chains()));
    int scans = followed_scans;
    for (int chain = 0; chain < std::ssize(paths); ++chain)
      scans = std::min(scans, static_cast<int>(rungs(0, chain)));
    for (int chain = 0; chain < std::ssize(paths); ++chain) {
      for (int scan = 1; scan <= scans; ++scan)
        paths[chain].push_back(static_cast<int>(std::ssize(ladder_.powers) - 1) -
                               static_cast<int>(rungs(scan, chain)));
    }
    return paths;
  }

  Findings findings(const DeviceGrid& /*state*/) const override {
    Findings findings;
    TemperingResult& result =
        findings.tempering.emplace(describe_ladder(engine(), ladder_, ladder_.swap_rates));
    const SuperchainSums sums(engine(), walkers_.view(), walkers_.rows(), chains());
    double visits = 0;
    for (int rung = 0; rung < rung_count(); ++rung) visits += sums.total(JumpPlan::visits_row + rung);
    for (int rung = rung_count(); rung-- > 0;) {
      result.visits.push_back(sums.total(JumpPlan::visits_row + rung) / visits);
    }
    result.swaps = "simulated";
    result.round_trips = std::llround(sums.total(JumpPlan::trips_row));
    judge_round_trips(findings, chains());
    return findings;
  }

 private:
  void jump(const Launch& moves, const Recording& recording) {
    const JumpPlan plan{engine().shape(), rung_count(),      static_cast<const JumpPlan::Rung*>(table_.get()),
                        walkers_.view(),  variables_.view(), recording,
                        draws_,           paths_.view()};
    engine().device().launch(kernel_, for_each_ladder(moves), &plan);
  }

  /// Scans until every chain rests. None lacks more than `draws`.
  void complete(DeviceGrid& state, std::int64_t draws, const Recording& recording, std::int64_t done) {
    const std::int64_t most_scans = 200 * rung_count() * (draws + 10 * rung_count());
    const std::int64_t stretch = (1 + draws / 8) * rung_count();
    const auto scan = [&](std::int64_t count) {
      engine().scan(state, chains(), count, ladder_.moves, {.variables = variables_.view()},
                    [&](const Launch& moves) { jump(moves, recording); });
    };
    // The scans use up random numbers even while all chains rest, so a resumed stretch is run to its end.
    const std::int64_t rest = (stretch - done % stretch) % stretch;
    if (done > 0) scan(rest);
    for (std::int64_t scans = done + rest;
         total_of(JumpPlan::draws_row) < static_cast<double>(draws_ * chains()); scans += stretch) {
      if (scans > most_scans) {
        throw RunError(
            "a chain of simulated tempering does not come back to the posterior. Use --tempering without "
            "--simulated-tempering.");
      }
      scan(stretch);
    }
  }

  int rung_count() const { return static_cast<int>(ladder_.powers.size()); }
  double total_of(int row) const {
    return SuperchainSums(engine(), walkers_.view(row), 1, chains()).total(0);
  }

  const TunedLadder& ladder_;
  Kernel kernel_;
  DeviceGrid walkers_, variables_, paths_;
  Buffer table_;
  std::int64_t draws_ = 0,
               draws_before_ = 0;  ///< that each chain is to have after this advance, and had before it
};

}  // namespace

std::unique_ptr<Scheme> simulate(Engine& engine, std::int64_t chains, const TunedLadder& ladder) {
  return std::make_unique<Simulated>(engine, chains, ladder);
}

}  // namespace mc::detail
