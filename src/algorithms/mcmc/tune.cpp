// The second stage of warm-up: the final metrics, step sizes and trajectory time.
#include "adapt/strays.hpp"
#include "algorithms/mcmc/stages.hpp"

namespace mc::detail {

namespace {

/// For a posterior that is normal enough to take one step an iteration. Three quarters of them are the first
/// ten.
constexpr int hurried_rounds = 14;

}  // namespace

bool tune(Pilots& pilots, RungAdapter& adapter, const WarmupPlan& plan, Warmed& warmed, int& stalled) {
  const Engine& engine = pilots.engine();
  std::int64_t total = plan.iterations.value_or(usual_rounds * engine.plan().round_length());
  int rounds = static_cast<int>(std::min<std::int64_t>(total, usual_rounds));
  // Where there may be other modes, the scouts need all the rounds to come in.
  const bool may_hurry = !plan.iterations && engine.plan().has_trajectory() &&
                         engine.model().expects_one_mode &&
                         engine.model().cost.operations > costly_operations;
  Adapter& first = adapter.parts.front();
  Matrix halfway = pilots.positions();
  Strays strays(pilots);
  int round = 1;
  Agenda step;
  const Checkpointer::Scope scope(engine.hooks().checkpointer, "tune", [&](Archive& archive) {
    archive("halfway", halfway)("strays", strays)("round", round)("steps", step);
    if (archive.may_transfer("rounds")) archive("rounds", rounds)("total", total);
    archive.require(rounds >= 0 && rounds <= usual_rounds && total >= rounds, "rounds");
  });
  const auto run_until = [&](int quarters) {
    for (; round <= quarters * rounds / 4; ++round) {
      safe_point(engine.hooks().checkpointer);
      const Stage stage{.gain = 2 * round <= rounds ? 1 : 0.4};
      const std::int64_t length = total * round / rounds - total * (round - 1) / rounds;
      adapter.send(pilots.sampler(), 0, stage);
      if (engine.plan().has_trajectory() && !pilots.sampler().tuning(0, 0).trajectory.is_fixed) {
        pilots.advance_traced(length);
      } else {
        pilots.advance(length);
      }
      adapter.learn(pilots, 0, stage);
      if (engine.plan().has_trajectory()) {
        strays.note(pilots, adapter.metric(), first.map());
        ease_cold_chains(pilots);
      }

      if (round % 5 == 0) adapter.refit(stage);
      if (engine.plan().has_trajectory() && round % 10 == 0) {
        stalled += strays.restart(pilots);
        if (pilots.with_extra && round < rounds) tow_outliers(pilots);
      }
      if (round == rounds / 2) halfway = pilots.positions();
      if (may_hurry && round == 5) first.try_longest_step();
      if (may_hurry && round == 10 && first.has_longest_step()) total = rounds = hurried_rounds;
    }
  };
  step([&] {
    run_until(3);
    for (std::string& warning : adapter.settle(pilots, 0)) warmed.warnings.push_back(std::move(warning));
    // One long step lingers in a heavy tail. The mixing test of few chains took that for a fault in 2% of
    // runs.
    if (rounds - round >= 3) first.try_fixed_steps(plan.chains < 2 * pilot_count ? 2 : 1);
  });
  run_until(4);
  pilots.scale_steps({});
  for (Adapter& part : adapter.parts) part.freeze();
  adapter.send(pilots.sampler(), 0);
  // Pilots that mix move by twice their variance. Under 0.3 of it, they have kept a correlation of 0.85.
  const Eigen::ArrayXd moved = (pilots.positions() - halfway).colwise().squaredNorm();
  const Eigen::ArrayXd spread = centered(pilots.positions()).colwise().squaredNorm();
  return (moved < 0.3 * spread).any();
}

}  // namespace mc::detail
