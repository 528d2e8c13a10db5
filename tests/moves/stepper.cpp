// A short tuning, and then the sweeps.
#include "moves/stepper.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "adapt/rung_adapter.hpp"
#include "run/bound_model.hpp"

namespace mc::test {
namespace {

void tune_on(detail::Engine& engine, detail::Sampler& sampler, const Points& points,
             const detail::Steering& steering) {
  detail::Pilots pilots(engine, sampler);
  for (int pilot = 0; pilot < detail::pilot_count; ++pilot) {
    for (int k = 0; k < pilots.dimension(); ++k) pilots.positions()(pilot, k) = points[pilot][k];
  }
  pilots.evaluate();
  detail::RungAdapter adapter(pilots, sampler.inverse_temperature(0), detail::Coupling::none);
  for (int round = 0; round < 3; ++round) {
    adapter.send(sampler, 0);
    pilots.advance(1, steering);
    adapter.learn(pilots, 0, {.gain = 0.3});
    adapter.refit({});
  }
  adapter.settle(pilots, 0);
  adapter.send(sampler, 0);
}

}  // namespace

Moved step_points(const detail::Program& program, const Stepping& stepping, const Points& pilots,
                  const Points& points) {
  Options options = stepping.options;
  options.seed = 1;
  const detail::BoundModel bound(program, options);
  bound.load(program, options.precision);
  detail::Engine& engine = bound.engine();
  detail::Sampler sampler = engine.new_sampler(options.precision, stepping.power);
  const detail::Steering steering{.held_parts = stepping.skipped};
  tune_on(engine, sampler, pilots, steering);

  const detail::Shape& shape = engine.shape();
  const std::int64_t count = std::ssize(points);
  detail::DeviceGrid state(engine.device(), shape.state_rows(), count);
  detail::HostGrid before = state.download();
  for (int chain = 0; chain < count; ++chain) {
    for (int k = 0; k < shape.dimension; ++k) before(k, chain) = static_cast<float>(points[chain][k]);
  }
  state.upload(before);
  engine.evaluate({sampler, state, count});
  engine.advance({sampler, state, count, steering}, stepping.sweeps);
  const detail::HostGrid after = state.download();

  Moved moved{points};
  const double weight = 1 / static_cast<double>(count);
  for (int chain = 0; chain < count; ++chain) {
    double square = 0;
    for (int k = 0; k < shape.dimension; ++k) {
      moved.points[chain][k] = after(k, chain);
      square += std::pow(after(k, chain) - before(k, chain), 2);
    }
    moved.acceptance += weight * after(shape.acceptance_row(), chain) / stepping.sweeps;
    moved.share_moved += square > 1e-10 ? weight : 0;
    moved.mean_square_jump += weight * square;
  }
  return moved;
}

double distance_from_uniform(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  const auto count = static_cast<double>(values.size());
  double distance = 0;
  for (std::size_t rank = 0; rank < values.size(); ++rank) {
    const double gap = std::abs(values[rank] - (static_cast<double>(rank) + 0.5) / count);
    distance = std::isnan(gap) ? HUGE_VAL : std::max(distance, gap);
  }
  return distance * std::sqrt(count);
}

}  // namespace mc::test
