// A short tuning, and then the sweeps.
#include "moves/stepper.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "moves/sampler_tuner.hpp"
#include "run/bound_model.hpp"

namespace mc::test {
namespace {

void tune_on(detail::Engine& engine, const Points& points) {
  detail::Pilots pilots(engine);
  for (int pilot = 0; pilot < detail::Pilots::count; ++pilot) {
    for (int k = 0; k < pilots.dimension(); ++k) pilots.positions()(pilot, k) = points[pilot][k];
  }
  pilots.evaluate();
  std::vector<int> all(detail::Pilots::count);
  std::iota(all.begin(), all.end(), 0);
  detail::SamplerTuner tuner(pilots);
  for (int round = 0; round < 3; ++round) {
    tuner.send(engine);
    pilots.advance(1);
    tuner.learn(pilots, 0, all, 0.3);
    tuner.refit();
  }
  tuner.settle(pilots, 0);
  tuner.send(engine);
}

}  // namespace

Moved step_points(const detail::Program& program, const Stepping& stepping, const Points& pilots,
                  const Points& points) {
  Options options = stepping.options;
  options.seed = 1;
  detail::BoundModel bound(program, options);
  detail::Engine& engine = bound.engine;
  const std::vector precisions{Precision::float64, options.precision};
  const auto kernels = program.kernels_for(bound.model, options.backend, bound.move, precisions);
  engine.wide_kernels = kernels.front(), engine.kernels = kernels.back();
  engine.tuning().power = stepping.power;
  engine.tuning().skipped = stepping.skipped;
  tune_on(engine, pilots);

  const detail::Shape& shape = engine.shape();
  const std::int64_t count = std::ssize(points);
  detail::DeviceGrid state(engine.device(), shape.state_rows(), count);
  detail::HostGrid before = state.download();
  for (int chain = 0; chain < count; ++chain) {
    for (int k = 0; k < shape.dimension; ++k) before(k, chain) = static_cast<float>(points[chain][k]);
  }
  state.upload(before);
  engine.evaluate(state, count);
  engine.advance(state, count, stepping.sweeps);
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
