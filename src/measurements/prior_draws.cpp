// A prior with independent coordinates needs only the table's proposals. Any other needs the run's
// move too, tuned as on a ladder's hottest rung.
#include "measurements/measurements.hpp"

#include <utility>

#include <manychain/diagnostics.hpp>

#include "adapt/start.hpp"
#include "algorithms/tempering/ladder_tuning.hpp"
#include "algorithms/tempering/path.hpp"

namespace mc::detail {
namespace {

constexpr int draws_a_chain = 8;
/// Independent draws give 1 with an sd of 0.013. This limit lets successive ones keep a correlation of 0.3.
constexpr double most_rhat = 1.1;
constexpr double most_prior_divergences = 0.005;

/// Whether pairs of pilots can trade any coordinates without changing the product of their priors.
bool has_independent_coordinates(Pilots& pilots, HostRandom& random) {
  constexpr int pairs = pilot_count / 2;
  const Matrix before = pilots.positions();
  const auto products = [&] {
    pilots.evaluate();
    const Vector priors = pilots.priors();
    return Vector(priors.head(pairs) + priors.tail(pairs));
  };
  const Vector kept = products();
  Pilots::Rows positions = pilots.positions();
  for (int k = 0; k < pilots.dimension(); ++k) {
    for (int pair = 0; pair < pairs; ++pair) {
      if (random.below(2) == 1) std::swap(positions(pair, k), positions(pairs + pair, k));
    }
  }
  const Vector traded = products();
  pilots.positions() = before;
  return ((traded - kept).array().abs() <= 1e-9 * (1 + kept.array().abs())).all();
}

void put(const Matrix& values, int draw, Draws& draws) {
  draws.values.resize(values.size() * draws_a_chain);
  for (Eigen::Index index = 0; index < values.size(); ++index)
    draws.values[index * draws_a_chain + draw] = values.data()[index];
}

/// Doubles the steps between draws until they have mixed. Each try is the next one's burn-in. `step` returns
/// the share of chains that diverged.
Draws collect(Pilots& pilots, int first_steps, const std::function<double()>& step) {
  Draws variables{pilots.engine().model().variables, 1, std::size_t{pilot_count} * draws_a_chain, {}};
  Draws positions{{}, pilot_count, draws_a_chain, {}};
  for (int steps = first_steps;; steps *= 2) {
    double divergences = 0;
    for (int draw = 0; draw < draws_a_chain; ++draw) {
      for (int done = 0; done < steps; ++done) divergences += step() / (steps * draws_a_chain);
      put(pilots.evaluate_variables(), draw, variables);
      put(pilots.positions(), draw, positions);
    }
    if (divergences > most_prior_divergences) return {};
    std::size_t mixed = 0;
    const auto dimension = static_cast<std::size_t>(pilots.dimension());
    while (mixed < dimension && rhat(positions[mixed]) < most_rhat) ++mixed;
    if (mixed == dimension) return variables;
  }
}

Draws draw_from(const Matrix& starts, Algorithm& algorithm) {
  Engine& engine = algorithm.engine();
  const Precision usual = algorithm.sampler().precision();
  engine.leave_data_out();
  Sampler sampler = engine.new_sampler(usual, 0);
  Pilots pilots(engine, sampler);
  pilots.positions() = starts;
  const Vector base = pilots.positions().row(0);
  if (FarField(engine, base, false).improper_axis(0)) return {};

  tabulate_prior(engine, sampler, base, false);
  pilots.evaluate();
  const auto redraw = [&] {
    pilots.renew();
    engine.notify();
    return 0.0;
  };
  // The posterior may be so narrow that the coordinates show their dependence only after they have spread.
  for (int done = 0; sampler.has_prior_table() && done < 4; ++done) redraw();
  HostRandom random(engine.seed());
  // Single precision would blur an equality.
  sampler.use(Precision::float64);
  const bool is_independent = sampler.has_prior_table() && has_independent_coordinates(pilots, random);
  sampler.use(usual);
  pilots.evaluate();
  if (is_independent) return collect(pilots, 1, redraw);

  TunedLadder ladder;
  LadderTuning tuning(std::move(pilots), {0}, false, ladder);
  tuning.run_stage(8, {.is_climbing = true}, 2);
  tuning.run_stage(8, {.gain = 0.7}, 4);
  return collect(tuning.pilots, 2, [&] {
    tuning.pilots.renew();
    tuning.pilots.advance(engine.plan().round_length());
    return tuning.pilots.divergences().mean();
  });
}

}  // namespace

Draws draw_prior(Algorithm& algorithm, Hooks& hooks, std::int64_t budget) {
  Engine& engine = algorithm.engine();
  const int dimension = engine.shape().dimension;
  if (dimension > largest_for_all_pilots || 2 * FarField::evaluations(dimension) > budget) return {};
  // Without the data, all the pilots cost little.
  const int pilots = engine.pilots();
  const Matrix starts = Pilots::rows_of(algorithm.warmed().pilots.value(), dimension, pilots);
  engine.use_pilots(pilot_count);
  struct Spent : std::exception {};
  const std::int64_t limit = engine.effort().evaluations + budget;
  const std::function<void()> usual = hooks.after_launch;
  hooks.after_launch = [&] {
    if (usual) usual();
    if (engine.effort().evaluations > limit) throw Spent();
  };
  Draws draws;
  try {
    draws = draw_from(starts.replicate(pilot_count / pilots, 1), algorithm);
  } catch (const Spent&) {
    draws = {};
  }
  hooks.after_launch = usual;
  engine.use_pilots(pilots);
  return draws;
}

}  // namespace mc::detail
