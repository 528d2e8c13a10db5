// The power rises geometrically, and one rung's tuner follows it.
#include "tempering/anneal.hpp"

#include <algorithm>
#include <cmath>

#include "tempering/path.hpp"
#include "tempering/rung_tuner.hpp"
#include "warmup/stages.hpp"

namespace mc::detail {

Optimum cool(Engine& engine, const Kernels& kernels, int chains, std::int64_t steps) {
  // There, a chain of d parameters lies about d / 200,000 below its mode.
  constexpr double coldest = 1e5;
  HostRandom random(engine.seed());
  engine.tempers_prior = true;
  Pilots pilots = start_pilots(engine, {Precision::float64, {}, kernels, {}}, random, Pilots::count,
                               std::max(chains - Pilots::count, 0));
  const double hottest = std::max(1e-3, FarField(engine, pilots.positions().row(0)).hottest_proper_power());
  for (int chain = Pilots::count; chain < pilots.columns(); ++chain) {
    pilots.positions(chain, 1) = pilots.positions(chain % Pilots::count, 1);
  }
  pilots.with_extra = true;
  pilots.evaluate();

  DeviceGrid heats(engine.device(), 2, pilots.columns());
  HostGrid host_heats = heats.download();
  RungTuner tuner(pilots, hottest);
  Optimum best{engine.model().variables, {}, -math::infinity, engine.seed()};
  Matrix best_position = pilots.positions(0, 1);
  for (std::int64_t step = 1; step <= steps; ++step) {
    tuner.power =
        hottest * std::pow(coldest / hottest, static_cast<double>(step) / static_cast<double>(steps));
    // The highest mode is often the narrowest, where the step that suits most chains is far too long.
    for (int chain = 0; chain < host_heats.stride; ++chain)
      host_heats(0, chain) = tuner.power, host_heats(1, chain) = std::pow(10, random.uniform(-3, 0));
    heats.upload(host_heats);
    engine.heats = heats.view();
    tuner.send(engine, 0, true);
    pilots.renew();
    tuner.before_moves(pilots, 0);
    pilots.advance(round_length(engine));
    tuner.after_moves(pilots, 0, 1);
    if (step % 2 == 0) tuner.refit(engine), tuner.send_metric(engine, 0);

    // With the prior tempered, the "likelihood" is all but the Jacobians.
    Eigen::Index chain = 0;
    const double level = pilots.likelihoods(0, pilots.columns()).maxCoeff(&chain);
    if (level > best.log_density) {
      best.log_density = level, best_position = pilots.positions(static_cast<int>(chain), 1);
    }
  }
  engine.heats = {};
  pilots.positions(0, 1) = best_position;
  const Vector values = pilots.evaluate_variables().row(0);
  best.values.assign(values.begin(), values.end());
  return best;
}

}  // namespace mc::detail
