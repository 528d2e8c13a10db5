// Simulated tempering of the reported chains. Its weights are warm-up's stepping stones, which make
// the rungs equally likely.
#include <algorithm>
#include <cmath>

#include <manychain/error.hpp>
#include <manychain/kernels/tempering/jump.hpp>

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
        walkers_(engine.device(), JumpPlan::visits_row + std::ssize(engine.rungs), chains),
        variables_(engine.device(), engine.shape().variables, chains),
        paths_(engine.device(), 1 + followed_scans, followed_replicas),
        table_(engine.device().allocate(engine.rungs.size() * sizeof(JumpPlan::Rung))) {
    // The chains of a vector stand on different rungs, so they share the coldest one's metric and step count.
    std::vector<JumpPlan::Rung> rungs;
    for (const Tuning& rung : engine.rungs) {
      const double log_weight =
          rungs.empty() ? 0 : rungs.back().log_weight + ladder.log_stones[rungs.size() - 1];
      rungs.push_back({rung.power, log_weight, rung.step_size / engine.tuning().step_size});
      powers_.push_back(rung.power);
    }
    engine.device().upload(table_.get(), rungs.data(), rungs.size() * sizeof(JumpPlan::Rung));
    engine.rungs.resize(1);
    engine.heats = walkers_.view();
  }

  /// Visits to the coldest rung come in runs, between journeys up the ladder.
  std::int64_t round() const override { return 2; }
  int moves_per_draw() const override { return ladder_.moves; }

  void advance(DeviceGrid& state, std::int64_t draws, const Recording& recording) override {
    draws_before_ = draws_;
    draws_ += draws;
    // All are resting, so this only wakes them.
    Launch waking;
    waking.state = state.view();
    waking.chains = chains();
    jump(waking, recording);
    complete(state, draws, recording);
  }

  /// The others catch up with the leading chain, which may be about to make one more draw.
  std::int64_t cut_short(DeviceGrid& state, std::int64_t /*iterations*/,
                         const Recording& recording) override {
    std::vector<double> counts(chains());
    engine().device().download(counts.data(), walkers_.view(JumpPlan::draws_row).values,
                               counts.size() * sizeof(double));
    const auto [least, most] = std::minmax_element(counts.begin(), counts.end());
    draws_ = std::min(draws_, static_cast<std::int64_t>(*most) + 1);
    complete(state, draws_ - static_cast<std::int64_t>(*least), recording);
    return draws_ - draws_before_;
  }

  void clear() override {
    walkers_.clear(JumpPlan::draws_row, walkers_.rows() - JumpPlan::draws_row);
    paths_.clear(0, 1);
    draws_ = 0;
  }

  std::vector<std::vector<int>> replica_paths() const override {
    const HostGrid rungs = paths_.download();
    std::vector<std::vector<int>> paths(std::min<std::int64_t>(followed_replicas, chains()));
    int scans = followed_scans;
    for (int chain = 0; chain < std::ssize(paths); ++chain)
      scans = std::min(scans, static_cast<int>(rungs(0, chain)));
    for (int chain = 0; chain < std::ssize(paths); ++chain) {
      for (int scan = 1; scan <= scans; ++scan) paths[chain].push_back(static_cast<int>(rungs(scan, chain)));
    }
    return paths;
  }

  Findings findings(const DeviceGrid& /*state*/) const override {
    Findings findings;
    TemperingResult& result =
        findings.tempering.emplace(describe_ladder(engine(), ladder_, powers_, ladder_.swap_rates));
    const SuperchainSums sums(engine().device(), walkers_.view(), walkers_.rows(), chains());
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
  void complete(DeviceGrid& state, std::int64_t draws, const Recording& recording) {
    const std::int64_t most_scans = 200 * rung_count() * (draws + 10 * rung_count());
    const std::int64_t stretch = (1 + draws / 8) * rung_count();
    for (std::int64_t scans = 0; total_of(JumpPlan::draws_row) < static_cast<double>(draws_ * chains());
         scans += stretch) {
      if (scans > most_scans) {
        throw RunError(
            "a chain of simulated tempering does not come back to the posterior. Use --tempering without "
            "--simulated-tempering.");
      }
      engine().scan(state, chains(), stretch, ladder_.moves, {.variables = variables_.view()},
                    [&](const Launch& moves) { jump(moves, recording); });
    }
  }

  int rung_count() const { return static_cast<int>(powers_.size()); }
  double total_of(int row) const {
    return SuperchainSums(engine().device(), walkers_.view(row), 1, chains()).total(0);
  }

  const TunedLadder& ladder_;
  Kernel kernel_;
  DeviceGrid walkers_, variables_, paths_;
  Buffer table_;
  std::vector<double> powers_;
  std::int64_t draws_ = 0,
               draws_before_ = 0;  ///< that each chain is to have after this advance, and had before it
};

}  // namespace

std::unique_ptr<Scheme> simulate(Engine& engine, std::int64_t chains, const TunedLadder& ladder) {
  return std::make_unique<Simulated>(engine, chains, ladder);
}

}  // namespace mc::detail
