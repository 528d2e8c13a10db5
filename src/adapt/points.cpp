// The points take the place of chains on a single rung.
#include "adapt/points.hpp"

#include <cmath>

#include <manychain/kernels/model/target.hpp>

#include "adapt/pilots.hpp"

namespace mc::detail {

Evaluated evaluate_points(Engine& engine, const Matrix& points, double inverse_temperature,
                          bool tempers_prior, Precision precision) {
  const Shape& shape = engine.shape();
  const Eigen::Index count = points.rows();
  Sampler sampler = engine.new_sampler(precision, inverse_temperature, tempers_prior);
  DeviceGrid state(engine.device(), shape.state_rows(), count);
  HostGrid host = state.download();
  for (int k = 0; k < shape.dimension; ++k) {
    for (std::int64_t column = 0; column < host.stride; ++column) host(k, column) = points(column % count, k);
  }
  state.upload(host);
  engine.evaluate({sampler, state, count});
  engine.add_evaluations(count, count, count);
  state.download(host);
  const auto rows = [&](int first, int width) -> Matrix {
    return Pilots::Rows(&host(first, 0), count, width, Eigen::OuterStride<>(host.stride));
  };
  Evaluated result{rows(shape.prior_row(), 1), rows(shape.likelihood_row(), 1), Vector(count),
                   rows(shape.gradient_row(), shape.dimension)};
  for (Eigen::Index row = 0; row < count; ++row) {
    const double log_density =
        Density<double>{result.priors[row], result.likelihoods[row]}.total(inverse_temperature);
    result.log_densities[row] = std::isfinite(log_density) ? log_density : -HUGE_VAL;
  }
  engine.notify();
  return result;
}

Evaluated Conditional::operator()(const Matrix& points) const {
  Matrix whole = base.transpose().replicate(points.rows(), 1);
  whole(Eigen::all, coordinates) = points;
  Evaluated result = evaluate_points(engine, whole, inverse_temperature, tempers_prior);
  result.gradients = Matrix(result.gradients(Eigen::all, coordinates));
  return result;
}

}  // namespace mc::detail
