// The inverse temperature rises geometrically, and one rung's adapter follows it.
#include "algorithms/tempering/tempering.hpp"

#include <algorithm>
#include <cmath>

#include "adapt/rung_adapter.hpp"
#include "adapt/start.hpp"
#include "algorithms/tempering/path.hpp"

namespace mc::detail {

Optimum cool(Engine& engine, int chains, std::int64_t steps) {
  // There, a chain of d parameters lies about d / 200,000 below its mode.
  constexpr double coldest = 1e5;
  HostRandom random(engine.seed());
  Sampler sampler = engine.new_sampler(Precision::float64, 1, true);
  Pilots pilots = start_pilots(engine, sampler, random, pilot_count, std::max(chains - pilot_count, 0));
  const double hottest = std::max(1e-3, FarField(engine, pilots.positions().row(0), true).hottest_proper());
  for (int chain = pilot_count; chain < pilots.columns(); ++chain)
    pilots.positions(chain, 1) = pilots.positions(chain % pilot_count, 1);
  pilots.with_extra = true;
  pilots.evaluate();

  DeviceGrid heats(engine.device(), 2, pilots.columns());
  HostGrid host_heats = heats.download();
  RungAdapter adapter(pilots, hottest, Coupling::swaps);
  const Stage climbing{.is_climbing = true};
  const Steering steering{.heats = heats.view()};
  Optimum best{engine.model().variables, {}, -math::infinity, engine.seed()};
  Matrix best_position = pilots.positions(0, 1);
  for (std::int64_t step = 1; step <= steps; ++step) {
    const double inverse_temperature =
        hottest * std::pow(coldest / hottest, static_cast<double>(step) / static_cast<double>(steps));
    // The highest mode is often the narrowest, where the step that suits most chains is far too long.
    for (int chain = 0; chain < host_heats.stride; ++chain) {
      host_heats(0, chain) = inverse_temperature;
      host_heats(1, chain) = std::pow(10, random.uniform(-3, 0));
    }
    heats.upload(host_heats);
    sampler.set_ladder({inverse_temperature}, true);
    adapter.send(sampler, 0, climbing);
    pilots.renew(steering);
    pilots.advance(engine.plan().round_length(), steering);
    adapter.learn(pilots, 0, climbing);
    if (step % 2 == 0) adapter.refit(climbing);

    // With the prior tempered, the "likelihood" is all but the Jacobians.
    Eigen::Index chain = 0;
    const double log_density = pilots.likelihoods(0, pilots.columns()).maxCoeff(&chain);
    if (log_density > best.log_density) {
      best.log_density = log_density;
      best_position = pilots.positions(static_cast<int>(chain), 1);
    }
  }
  pilots.positions(0, 1) = best_position;
  const Vector values = pilots.evaluate_variables().row(0);
  best.values.assign(values.begin(), values.end());
  return best;
}

}  // namespace mc::detail
