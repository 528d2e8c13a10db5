// Warm-up under tempering: 128 pilot ladders run in stages, and the ladder is spaced anew after each.
// No pilot is ever restarted: the swaps carry a straggler to the hot end.

#include <algorithm>
#include <cmath>

#include "adapt/precision.hpp"
#include "algorithms/tempering/bridge.hpp"
#include "algorithms/tempering/ladder_tuning.hpp"
#include "algorithms/tempering/path.hpp"
#include "algorithms/tempering/second_estimate.hpp"
#include "base/messages.hpp"

namespace mc::detail {
namespace {

/// That a trial of maps takes.
constexpr std::int64_t map_cycles = 24;

/// What is tempered, and down to which inverse temperature.
struct Path {
  bool tempers_prior;
  double hottest;
};

Path choose_path(Pilots& pilots, const TunedLadder& ladder, std::vector<std::string>& notices) {
  Engine& engine = pilots.engine();
  const Tempering& asked = ladder.asked;
  const Vector base = pilots.positions().row(0);
  const bool needs_prior = ladder.wants_evidence || asked.tail_above;
  const bool is_given = !asked.ladder.empty();
  const double given = is_given ? std::min(asked.ladder.front(), asked.ladder.back()) : 0;
  if (asked.tempered != Tempered::density) {
    const Vector likelihoods = pilots.likelihoods();
    const bool is_constant = likelihoods.minCoeff() == likelihoods.maxCoeff();
    const bool is_improper = FarField(engine, base, false).improper_axis(0).has_value();
    const char* const improper = "the prior is improper, or too diffuse to draw from";
    if (is_improper && needs_prior) {
      refuse("{} is not defined here: {}. Give every parameter a proper prior.",
             ladder.wants_evidence ? "the evidence" : "a tail probability", improper);
    }
    if (is_improper && asked.tempered == Tempered::likelihood && given == 0) {
      refuse(
          "the likelihood alone cannot be tempered down to 0: {}. Use --tempered density, or give every "
          "parameter a proper prior.",
          improper);
    }
    if (asked.tempered == Tempered::likelihood || needs_prior || !(is_improper || is_constant))
      return {false, given};
    add_to(notices, "Tempering the whole density, because {}.",
           is_improper ? improper : "the likelihood is constant");
  }
  const double hottest = FarField(engine, base, true).hottest_proper();
  if (is_given && given == 0 && hottest > 0) {
    refuse(
        "--ladder has the power 0, at which this density is improper. Start it higher, or give every "
        "parameter a proper prior.");
  }
  return {true, is_given ? given : hottest};
}

/// Until the coldest rung has levelled off, and the barrier and the tilt with it.
void climb_ladder(LadderTuning& tuning, std::int64_t most_cycles) {
  constexpr std::int64_t stage = 8;
  double log_density = -math::infinity;
  double barrier = 0;
  std::int64_t left = most_cycles;
  bool is_reaching = false;
  const Checkpointer::Scope scope(
      tuning.pilots.engine().hooks().checkpointer, "climb", [&](Archive& archive) {
        archive("level", log_density)("barrier", barrier)("left", left)("is_reaching", is_reaching);
      });
  for (; left > 0; left -= stage) {
    if (!is_reaching) {
      tuning.run_stage(std::min(left, stage), {.is_climbing = true}, 2);
      is_reaching = left > stage && tuning.reach_prior();
    }
    if (is_reaching) {
      // The new rungs' replicas and metrics are far from their own: measure them only after they have
      // climbed.
      tuning.run_stage(std::min(left - stage, 2 * stage), {.is_climbing = true}, 2);
      left -= 2 * stage;
      is_reaching = false;
      continue;
    }
    const double rise = tuning.cold_log_density() - std::exchange(log_density, tuning.cold_log_density());
    const double change = tuning.barrier() - std::exchange(barrier, tuning.barrier());
    const bool is_steady = std::abs(rise) < 1 + 0.3 * std::sqrt(tuning.pilots.dimension()) &&
                           std::abs(change) < 0.1 + 0.15 * barrier &&
                           std::abs(tuning.tilt_factor() - 1) < 0.2;
    tuning.respace_ladder(true);
    if (is_steady) return;
  }
}

}  // namespace

void TemperedAlgorithm::warm_up(const WarmupPlan& plan) {
  HostRandom random(engine().seed());
  // Ladders that shared a start would share its mode for long, and would not be independent.
  Pilots started = start_pilots(engine(), sampler_, random, pilot_count);
  const Tempering& asked = ladder_.asked;
  ladder_.moves = asked.moves_per_swap.value_or(static_cast<int>(engine().plan().round_length()));

  const Path path = choose_path(started, ladder_, warmed_.notices);
  if (path.hottest == 0) tabulate_prior(engine(), sampler_, started.positions().row(0), path.tempers_prior);
  std::vector<double> first = asked.ladder.empty() ? first_ladder(rung_count(), path.hottest) : asked.ladder;
  std::ranges::sort(first);

  LadderTuning tuning(std::move(started), first, path.tempers_prior, ladder_);
  tuning.leg.is_needed = asked.reference == Tempering::Reference::fitted;
  std::int64_t left = 0;
  std::int64_t iterations = 0;
  bool tries_maps = false, has_new_mode = false;
  Agenda step;
  const Checkpointer::Scope scope(engine().hooks().checkpointer, "ladder_warmup", [&](Archive& archive) {
    archive("engine", engine())("sampler", sampler_)("steps", step)("warmed", warmed_)("random", random);
    archive("ladder", ladder_)("tuning", tuning)("left", left)("tries_maps", tries_maps);
    if (archive.may_transfer("has_new_mode")) archive("has_new_mode", has_new_mode);
    if (archive.may_transfer("iterations")) archive("iterations", iterations);
  });
  step([&] {
    climb_ladder(tuning, plan.iterations ? *plan.iterations / 2 : 400);
    choose_precision(tuning.pilots, plan.precision, warmed_);
    left = plan.iterations ? *plan.iterations - engine().effort().iterations : 96;
    // In a warm-up so short, the search for modes would cost far more than all the rest.
    const bool has_time = tuning.leg.is_needed ||
                          4 * plan.iterations.value_or(largest_for_mixture) >= engine().shape().dimension;
    tuning.leg.is_watching = has_time && suits_mixture(engine().model()) && !asked.tail_above;
  });

  // In twelfths of what is left: three stages that space the ladder, and one that measures it.
  const auto part = [&](int from, int to) { return left * to / 12 - left * from / 12; };
  const auto watches = [&] { return engine().plan().has_trajectory() && part(8, 12) > 8; };
  step([&] {
    tuning.run_stage(part(0, 2), {}, 4);
    if (wants_leg() && tuning.leg.is_watching) {
      tuning.leg.start(tuning.leg.discover(tuning.pilots, plan.chains, random));
      has_new_mode = tuning.leg.missed() >= least_missed && !plan.iterations;
    }
    tuning.respace_ladder(true);
  });
  step([&] {
    tuning.run_stage(part(2, 4), {.gain = 0.7}, 4);
    tries_maps = (!plan.iterations || left >= 4 * map_cycles) && tuning.learn_maps();
    tuning.leg.refit();
  });
  step([&] {
    // The moves and the ladder were tuned without the new mode.
    if (tries_maps || has_new_mode) tuning.run_stage(has_new_mode ? 2 * map_cycles : map_cycles, {}, 4);
    if (tries_maps) tuning.review_maps();
    tuning.respace_ladder(true);
  });
  step([&] {
    tuning.run_stage(part(4, 8) - (tries_maps && plan.iterations ? map_cycles : 0), {.gain = 0.4}, 8);
    tuning.respace_ladder(false);
    tuning.leg.refit();
    for (std::string& warning : tuning.settle_parts()) warmed_.warnings.push_back(std::move(warning));
    if (asked.simulated) tuning.share_cold_metric();
    tuning.start_halving(watches() ? 8 : 0);
  });
  step([&] {
    tuning.run_stage(part(8, 12) - (watches() ? 1 : 0), {.gain = asked.simulated ? 0.6 : 0.2}, 0);
    tuning.finish();
    ladder_.leg = tuning.leg.finish();
    if (ladder_.leg && ladder_.wants_evidence)
      ladder_.leg->log_prior_mass = log_prior_mass(engine(), sampler_, tuning.leg.hot, random);
    if (!ladder_.leg && tuning.leg.is_watching)
      warn_of_missed(tuning.leg.discover(tuning.pilots, plan.chains, random).missed, warmed_);
    iterations = engine().effort().iterations;
  });
  if (!ladder_.leg && wants_second_estimate()) {
    if (!suits_mixture(engine().model())) {
      if (const auto found = check_(engine(), sampler_.precision(), random, particles_for(rung_count())))
        ladder_.by_particles = found->log_evidence;
    }
    // They are no part of the length that was asked for.
    engine().count_as_one(engine().effort().iterations - iterations + 1);
    if (!ladder_.by_particles)
      warmed_.notices.emplace_back(
          "The evidence has no second estimate. A run with --algorithm smc gives one.");
  }
  hand_over(tuning.pilots, tuning.cold_metric(), warmed_);
  warmed_.map = tuning.cold_map().describe(engine().model());
  if (asked.tail_above) {
    add_to(warmed_.notices,
           "The draws and their table are of the prior tilted by exp({:.4g} x the statistic).",
           ladder_.inverse_temperatures.back());
  }
  if (!was_asked_for_) {
    add_to(warmed_.notices, "Tempering is on, since the evidence comes from its ladder: {}.",
           engine().plan().without_ordinates);
  }
}

}  // namespace mc::detail
