// A prior with independent coordinates needs only the table's proposals. Any other needs the run's
// move too, tuned as on a ladder's hottest rung.
#include "tempering/prior_draws.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <manychain/diagnostics.hpp>

#include "tempering/ladder_tuning.hpp"
#include "tempering/path.hpp"

namespace mc::detail {
namespace {

constexpr int draws_a_chain = 8;
/// Independent draws give 1 with an sd of 0.013. This limit lets successive ones keep a correlation of 0.3.
constexpr double most_rhat = 1.1;
constexpr double most_prior_divergences = 0.005;

/// Whether pairs of pilots can trade any coordinates without changing the product of their priors.
bool has_independent_coordinates(Pilots& pilots, HostRandom& random) {
  constexpr int pairs = Pilots::count / 2;
  const Matrix before = pilots.positions();
  const auto products = [&] {
    pilots.evaluate();
    HostGrid state = pilots.state().download();
    const Eigen::Map<const Vector> priors(&state(pilots.engine().shape().prior_row(), 0), Pilots::count);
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
  for (Eigen::Index index = 0; index < values.size(); ++index) {
    draws.values[index * draws_a_chain + draw] = values.data()[index];
  }
}

/// Doubles the steps between draws until they have mixed. Each try is the next one's burn-in.
/// `step` returns the share of chains that diverged.
Draws collect(Pilots& pilots, int first_steps, const std::function<double()>& step) {
  Draws variables{pilots.engine().model().variables, 1, std::size_t{Pilots::count} * draws_a_chain, {}};
  Draws positions{{}, Pilots::count, draws_a_chain, {}};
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

Draws sample_prior(Pilots pilots, const Kernels& wide) {
  Engine& engine = pilots.engine();
  const Vector base = pilots.positions().row(0);
  // Only the two tests need double: single overflows far out, and blurs an equality.
  const Kernels usual = std::exchange(engine.kernels, wide);
  if (FarField(engine, base).improper_axis(0)) return {};
  engine.kernels = usual;
  TunedLadder ladder;
  tabulate_prior(engine, base);
  const bool has_table = engine.prior.entries != nullptr;
  pilots.evaluate();
  const auto redraw = [&] {
    pilots.renew();
    engine.after_launch();
    return 0.0;
  };
  // The posterior may be so narrow that the coordinates show their dependence only after they have spread.
  for (int done = 0; has_table && done < 4; ++done) redraw();
  HostRandom random(engine.seed());
  engine.kernels = wide;
  const bool is_independent = has_table && has_independent_coordinates(pilots, random);
  engine.kernels = usual;
  pilots.evaluate();
  if (is_independent) return collect(pilots, 1, redraw);

  LadderTuning tuning(std::move(pilots), {0}, ladder);
  tuning.run_stage(8, true, 2, 1);
  tuning.run_stage(8, false, 4, 0.7);
  return collect(tuning.pilots, 2, [&] {
    tuning.pilots.renew();
    tuning.pilots.advance(round_length(engine));
    return tuning.pilots.divergences().mean();
  });
}

}  // namespace

Draws draw_prior(Engine& engine, const Kernels& wide, const DeviceGrid& start, std::int64_t budget) {
  struct OverBudget {};
  engine.untemper(0);
  Pilots pilots(engine);
  HostGrid host = start.download();
  pilots.positions() =
      Pilots::Rows(&host(0, 0), Pilots::count, pilots.dimension(), Eigen::OuterStride<>(host.stride));

  const std::int64_t limit = engine.effort().evaluations + budget;
  const std::function<void()> after_launch = engine.after_launch;
  engine.after_launch = [&] {
    if (after_launch) after_launch();
    if (engine.effort().evaluations > limit) throw OverBudget();
  };
  Draws draws;
  try {
    draws = sample_prior(std::move(pilots), wide);
  } catch (const OverBudget&) {
    draws = {};
  }
  engine.after_launch = after_launch;
  engine.prior = {};
  return draws;
}

}  // namespace mc::detail
