// The points take the place of chains on a lone rung.
#include "moves/points.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <manychain/kernels/target.hpp>

#include "warmup/pilots.hpp"

namespace mc::detail {

Evaluated evaluate_points(Engine& engine, double power, const Matrix& points) {
  const Shape& shape = engine.shape();
  const Eigen::Index count = points.rows();
  std::vector<Tuning> rungs = std::exchange(engine.rungs, std::vector<Tuning>(1));
  const Kernels kernels = std::exchange(engine.kernels, engine.wide_kernels);
  const Grid heats = std::exchange(engine.heats, {});
  engine.tuning().power = power;

  DeviceGrid state(engine.device(), shape.state_rows(), count);
  HostGrid host = state.download();
  for (int k = 0; k < shape.dimension; ++k) {
    for (std::int64_t column = 0; column < host.stride; ++column) host(k, column) = points(column % count, k);
  }
  state.upload(host);
  engine.evaluate(state, count);
  host = state.download();
  engine.rungs = std::move(rungs), engine.kernels = kernels, engine.heats = heats;

  const auto rows = [&](int first, int width) -> Matrix {
    return Pilots::Rows(&host(first, 0), count, width, Eigen::OuterStride<>(host.stride));
  };
  Evaluated result{rows(shape.prior_row(), 1), rows(shape.likelihood_row(), 1), Vector(count),
                   rows(shape.gradient_row(), shape.dimension)};
  for (Eigen::Index row = 0; row < count; ++row) {
    const double level = Density<double>{result.priors[row], result.likelihoods[row]}.total(power);
    result.levels[row] = std::isfinite(level) ? level : -HUGE_VAL;
  }
  if (engine.after_launch) engine.after_launch();
  return result;
}

Evaluated Conditional::operator()(const Matrix& points) const {
  Matrix whole = base.transpose().replicate(points.rows(), 1);
  whole(Eigen::all, coordinates) = points;
  Evaluated result = evaluate_points(engine, power, whole);
  result.gradients = Matrix(result.gradients(Eigen::all, coordinates));
  return result;
}

}  // namespace mc::detail
