// Warm-up under tempering: 128 pilot ladders run in stages, and the ladder is spaced anew after each.
// No pilot is ever restarted: the swaps carry a straggler to the hot end.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include <manychain/error.hpp>

#include "tempering/ladder.hpp"
#include "tempering/ladder_tuning.hpp"
#include "tempering/path.hpp"
#include "tempering/search.hpp"

namespace mc::detail {
namespace {

/// Settles what is tempered, and returns the hottest power.
double choose_path(Pilots& pilots, const TunedLadder& ladder, std::vector<std::string>& notices) {
  Engine& engine = pilots.engine();
  const Tempering& asked = ladder.asked;
  const Vector base = pilots.positions().row(0);
  const bool needs_prior = ladder.wants_evidence || asked.tail_above;
  const bool is_given = !asked.ladder.empty();
  const double given = is_given ? std::min(asked.ladder.front(), asked.ladder.back()) : 0;
  if (asked.tempered != Tempered::density) {
    const Vector likelihoods = pilots.likelihoods();
    const bool is_constant = likelihoods.minCoeff() == likelihoods.maxCoeff();
    const bool is_improper = FarField(engine, base).improper_axis(0).has_value();
    const char* const improper = "the prior is improper, or too diffuse to draw from";
    if (is_improper && needs_prior) {
      throw InputError(fmt::format("{} is not defined here: {}. Give every parameter a proper prior.",
                                   ladder.wants_evidence ? "the evidence" : "a tail probability", improper));
    }
    if (is_improper && asked.tempered == Tempered::likelihood && given == 0) {
      throw InputError(fmt::format(
          "the likelihood alone cannot be tempered down to 0: {}. Use --tempered density, or give "
          "every parameter a proper prior.",
          improper));
    }
    if (asked.tempered == Tempered::likelihood || needs_prior || !(is_improper || is_constant)) return given;
    notices.push_back(fmt::format("Tempering the whole density, because {}.",
                                  is_improper ? improper : "the likelihood is constant"));
  }
  engine.tempers_prior = true;
  const double hottest = FarField(engine, base).hottest_proper_power();
  if (is_given && given == 0 && hottest > 0) {
    throw InputError(
        "--ladder has the power 0, at which this density is improper. Start it higher, or give every "
        "parameter a proper prior.");
  }
  return is_given ? given : hottest;
}

/// Until the coldest rung has levelled off, and the barrier and the tilt with it.
void climb_ladder(LadderTuning& tuning, std::int64_t most_scans) {
  constexpr std::int64_t stage = 8;
  double level = -math::infinity;
  double barrier = 0;
  std::int64_t left = most_scans;
  bool is_reaching = false;
  const Keeper::Scope scope(tuning.pilots.engine().keeper, "climb", [&](Archive& archive) {
    archive("level", level), archive("barrier", barrier), archive("left", left),
        archive("is_reaching", is_reaching);
  });
  for (; left > 0; left -= stage) {
    if (!is_reaching) {
      tuning.run_stage(std::min(left, stage), true, 2, 1);
      is_reaching = left > stage && tuning.reach_prior();
    }
    if (is_reaching) {
      // The new rungs' replicas and metrics are far from their own: measure them only after they have
      // climbed.
      tuning.run_stage(std::min(left - stage, 2 * stage), true, 2, 1);
      left -= 2 * stage, is_reaching = false;
      continue;
    }
    const double rise = tuning.cold_level() - std::exchange(level, tuning.cold_level());
    const double change = tuning.barrier() - std::exchange(barrier, tuning.barrier());
    const bool is_steady = std::abs(rise) < 1 + 0.3 * std::sqrt(tuning.pilots.dimension()) &&
                           std::abs(change) < 0.1 + 0.15 * barrier &&
                           std::abs(tuning.tilt_factor() - 1) < 0.2;
    tuning.respace_ladder(true);
    if (is_steady) return;
  }
}

}  // namespace

Warmed warm_up_ladder(Engine& engine, const WarmupPlan& plan, TunedLadder& ladder) {
  Warmed warmed;
  HostRandom random(engine.seed());
  // Ladders that shared a start would share its mode for long, and would not be independent.
  Pilots started = start_pilots(engine, plan, random, Pilots::count);
  const Tempering& asked = ladder.asked;
  ladder.moves = asked.moves_per_swap.value_or(static_cast<int>(round_length(engine)));

  // Single precision would overflow far out on the axes.
  const Kernels climbing = std::exchange(engine.kernels, plan.wide);
  const double hottest = choose_path(started, ladder, warmed.notices);
  if (hottest == 0) tabulate_prior(engine, started.positions().row(0));
  engine.kernels = climbing;
  std::vector<double> powers =
      asked.ladder.empty() ? first_ladder(asked.rungs.value_or(12), hottest) : asked.ladder;
  std::sort(powers.begin(), powers.end(), std::greater());

  LadderTuning tuning(std::move(started), powers, ladder);
  std::int64_t left = 0;
  Agenda step;
  const Keeper::Scope scope(engine.keeper, "ladder_warmup", [&](Archive& archive) {
    persist_engine(archive, engine, plan);
    archive("steps", step), archive("warmed", warmed), archive("random", random), archive("ladder", ladder);
    archive("tuning", tuning), archive("left", left);
  });
  step([&] {
    climb_ladder(tuning, plan.iterations ? *plan.iterations / 2 : 400);
    choose_precision(tuning.pilots, plan, warmed);
    left = plan.iterations ? *plan.iterations - engine.effort().iterations : 96;
  });

  // In twelfths of what is left: three stages that space the ladder, and one that measures it.
  const auto part = [&](int from, int to) { return left * to / 12 - left * from / 12; };
  step([&] { tuning.run_stage(part(0, 2), false, 4, 1), tuning.respace_ladder(true); });
  step([&] { tuning.run_stage(part(2, 4), false, 4, 0.7), tuning.respace_ladder(true); });
  step([&] {
    tuning.run_stage(part(4, 8), false, 8, 0.4);
    tuning.respace_ladder(false);
    for (std::string& warning : tuning.settle_parts()) warmed.warnings.push_back(std::move(warning));
    if (asked.simulated) tuning.share_cold_metric();
  });
  tuning.run_stage(part(8, 12), false, 0, asked.simulated ? 0.6 : 0.2);
  tuning.estimate_stones();
  if (!asked.tail_above &&
      seed_missed_mode(tuning.pilots, tuning.cold_metric(), plan.wide, ladder.chains, random)) {
    warmed.pilots_differ = true;
    warmed.notices.emplace_back(
        "A search found a narrow mode that the ladder had not reached, and an eighth of the ladders start in "
        "it. If they disagree with the rest, tempering cannot weigh that mode: fit it apart, with --start.");
  }
  hand_over(tuning.pilots, tuning.cold_metric(), warmed);
  for (const Tuning& rung : engine.rungs)
    ladder.powers.push_back(rung.power), ladder.step_sizes.push_back(rung.step_size);
  if (asked.tail_above) {
    warmed.notices.push_back(
        fmt::format("The draws and their table are of the prior tilted by exp({:.4g} x the statistic).",
                    engine.tuning().power));
  }
  return warmed;
}

}  // namespace mc::detail
