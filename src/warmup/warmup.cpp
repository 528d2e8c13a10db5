// Runs the stages of warm-up, and settles the precision between the first two.
#include "warmup/warmup.hpp"

#include <fmt/core.h>

#include "warmup/stages.hpp"

namespace mc::detail {
namespace {

/// The best of 8 candidates seldom lies in a tail so steep that it would collapse the metric.
constexpr int start_groups = 16;

void check_supplied_gradient(Pilots& pilots) {
  const auto& check = pilots.engine().model().check;
  for (int pilot = 0; check && pilot < 4; ++pilot) {
    const Vector point = pilots.positions().row(pilot);
    check({point.data(), static_cast<std::size_t>(point.size())});
  }
}

void check_sampler(Pilots& pilots) {
  const auto& check = pilots.engine().model().check_sampler;
  if (!check) return;
  const Vector start = pilots.positions().row(0);
  check({start.data(), static_cast<std::size_t>(start.size())},
        [&](const std::vector<std::vector<double>>& points) {
          Matrix rows(points.size(), start.size());
          for (Eigen::Index row = 0; row < rows.rows(); ++row)
            rows.row(row) = Eigen::Map<const Vector>(points[row].data(), start.size());
          const Vector levels = evaluate_points(pilots.engine(), 1, rows).levels;
          return std::vector(levels.begin(), levels.end());
        });
}

std::vector<double> centers_of(const Matrix& variables) {
  std::vector<double> centers;
  for (Eigen::Index k = 0; k < variables.cols(); ++k) {
    // About the first value, so that a constant is its own center to the last bit.
    const double center = variables(0, k) + (variables.col(k).array() - variables(0, k)).mean();
    centers.push_back(std::isfinite(center) ? center : 0);
  }
  return centers;
}

void report(const LowerLevels& lower, Warmed& warmed) {
  if (lower.pilots == 0) return;
  const std::string stalled = fmt::format(
      "{} of {} pilot chains stalled at a far lower density, and were restarted beside the others.",
      lower.pilots, Pilots::count);
  if (lower.may_have_mass) {
    warmed.warnings.push_back(
        stalled + " They may have found another mode, which these results leave out: try --tempering.");
  } else {
    // In a hierarchy it is as a rule the plateau where the groups' sd is near 0.
    warmed.notices.push_back(stalled + " By its height and width, that place has too little mass to matter.");
  }
}

}  // namespace

void persist_engine(Archive& archive, Engine& engine, const WarmupPlan& plan) {
  bool is_single = engine.is_single();
  archive("engine", engine), archive("is_single", is_single);
  engine.kernels = is_single ? plan.narrow : plan.wide, engine.wide_kernels = plan.wide;
}

Pilots start_pilots(Engine& engine, const WarmupPlan& plan, HostRandom& random, int groups, int extra) {
  Preconditioner(start_scales(engine.model())).send(engine);
  engine.kernels = plan.precision == Precision::float32 ? plan.narrow : plan.wide;
  engine.wide_kernels = plan.wide;
  Pilots pilots(engine, extra);
  start(pilots, random, groups);
  check_supplied_gradient(pilots);
  return pilots;
}

void hand_over(Pilots& pilots, const Preconditioner& metric, Warmed& warmed) {
  check_sampler(pilots);
  warmed.center = centers_of(pilots.evaluate_variables());
  warmed.metric = metric.describe();
  warmed.pilots = pilots.state();
}

Warmed warm_up(Engine& engine, const WarmupPlan& plan) {
  Warmed warmed;
  HostRandom random(engine.seed());
  Pilots pilots = start_pilots(engine, plan, random, start_groups, Pilots::scouts);
  Preconditioner metric(start_scales(engine.model()));
  SamplerTuner parts(pilots);
  std::optional<std::int64_t> budget = plan.iterations;
  Agenda step;
  const Keeper::Scope scope(engine.keeper, "warmup", [&](Archive& archive) {
    persist_engine(archive, engine, plan);
    archive("steps", step), archive("warmed", warmed), archive("random", random), archive("pilots", pilots);
    archive("metric", metric), archive("parts", parts), archive("budget", budget);
  });
  step([&] {
    report(climb(pilots, metric, parts, random, plan), warmed);
    choose_precision(pilots, plan, warmed);
    if (budget) *budget -= engine.effort().iterations;
    send_scouts(pilots, random);
  });
  const bool stay_apart = tune(pilots, metric, parts, budget, plan.fewest_steps, warmed);
  warmed.pilots_differ = recall_scouts(pilots, metric) || stay_apart;

  hand_over(pilots, metric, warmed);
  return warmed;
}

}  // namespace mc::detail
