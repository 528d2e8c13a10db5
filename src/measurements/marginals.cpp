// Both average a conditional density at the point over draws of the other coordinates.
#include "measurements/probe.hpp"

#include <algorithm>
#include <cmath>

#include "adapt/decompositions.hpp"
#include "adapt/points.hpp"
#include "base/messages.hpp"
#include "data/nearest.hpp"

namespace mc::detail {
namespace {

constexpr int snapshots = 96;

/// Chen's (1994) weight function: a histogram of the coordinate's conditional, over 4 sds on each side of its
/// regression on the others. Each cell has the lower of its edges' densities, since a weight with heavier
/// tails than the conditional's would give an infinite variance, and one outside its support a bias.
class Histogram {
 public:
  static constexpr int cells = 24;

  Histogram(const Matrix& draws, int coordinate)
      : center_(draws.colwise().mean()),
        residual_(Vector::Unit(draws.cols(), coordinate)),
        coordinate_(coordinate) {
    const Matrix deviations = centered(draws);
    if (draws.rows() > 10 * draws.cols()) {
      const Matrix root = solve_rows(cholesky(cross_product(deviations, deviations)),
                                     Matrix::Identity(draws.cols(), draws.cols()));
      const Vector precisions = product(root, root.row(coordinate).transpose());
      if (precisions.allFinite()) residual_ = precisions / precisions[coordinate];
    }
    width_ = 8.0 / cells * product(deviations, residual_).norm() / std::sqrt(draws.rows());
  }

  /// Of each point. It is NaN where no cell has any mass.
  Vector log_density(Engine& engine, const Matrix& points) const {
    const Eigen::Index count = points.rows();
    const Vector places =
        product(points.rowwise() - center_.transpose(), residual_).array() / width_ + cells / 2.0;
    Matrix edges = points.replicate(cells + 1, 1);
    for (int edge = 0; edge <= cells; ++edge)
      edges.col(coordinate_).segment(edge * count, count).array() += width_ * (edge - places.array());
    const Matrix log_densities = evaluate_points(engine, edges).log_densities.reshaped(count, cells + 1);
    const Matrix heights = log_densities.leftCols(cells).cwiseMin(log_densities.rightCols(cells));
    Vector logs(count);
    for (Eigen::Index row = 0; row < count; ++row) {
      const double top = heights.row(row).maxCoeff();
      const bool is_inside = places[row] >= 0 && places[row] < cells;
      logs[row] = (is_inside ? heights(row, static_cast<int>(places[row])) : -HUGE_VAL) - top -
                  std::log(width_ * (heights.row(row).array() - top).exp().sum());
    }
    return logs;
  }

 private:
  Vector center_, residual_;
  int coordinate_;
  double width_ = 0;
};

std::optional<std::size_t> conditional_of(const SamplerPlan& plan, int coordinate) {
  for (std::size_t index = 0; index < plan.parts.size(); ++index) {
    const PartPlan& part = plan.parts[index];
    if (part.has_density && !part.may_reject && part.share == 1 &&
        part.coordinates == std::vector{coordinate})
      return index;
  }
  return std::nullopt;
}

}  // namespace

Description::Scalar scalar_for(const Description& model, const DensityPoint& point) {
  const auto found = std::ranges::find(model.variables, point.variable);
  if (found == model.variables.end()) {
    refuse("--density-at names '{}', and there is no such variable.{}", point.variable,
           did_you_mean(point.variable, model.variables));
  }
  const auto index = static_cast<std::size_t>(found - model.variables.begin());
  if (index >= model.scalars.size() || model.scalars[index].coordinate < 0) {
    refuse(
        "--density-at needs a continuous parameter whose bounds are fixed, and '{}' is not one. `manychain "
        "summary` has a kernel estimate for any variable.",
        point.variable);
  }
  const Description::Scalar scalar = model.scalars[index];
  if (!(point.value > scalar.lower && point.value < scalar.upper)) {
    refuse("--density-at needs a value of '{}' strictly between {} and {}, not {}.", point.variable,
           scalar.lower, scalar.upper, point.value);
  }
  return scalar;
}

MarginalDensity marginal_density(Probe& probe, const DensityPoint& point) {
  Engine& engine = probe.engine();
  const auto [coordinate, lower, upper] = scalar_for(engine.model(), point);
  const double above = point.value - lower;
  const double below = upper - point.value;
  const bool is_free = std::isinf(above) && std::isinf(below);
  const double free = is_free ? point.value
                              : std::log(std::isinf(above)   ? below
                                         : std::isinf(below) ? above
                                                             : above / below);
  const double jacobian = is_free ? 1 : 1 / above + 1 / below;

  probe.hold(0, {});
  Matrix cloud(8 * pilot_count, engine.shape().dimension);
  for (int done = 0; done < 8; ++done) {
    probe.advance();
    cloud.middleRows(done * pilot_count, pilot_count) = probe.positions();
  }
  const Histogram weight(cloud, coordinate);
  const std::optional<std::size_t> part = conditional_of(engine.plan(), coordinate);
  LogMeans chen;
  LogMeans rao_blackwell;
  bool has_weight = true;
  for (int done = 0; done < snapshots; ++done) {
    probe.advance();
    const Matrix draws = probe.positions();
    Matrix moved = draws;
    moved.col(coordinate).setConstant(free);
    const Vector weights = weight.log_density(engine, draws);
    has_weight = has_weight && !weights.hasNaN();
    chen.add(weights + evaluate_points(engine, moved).log_densities -
             evaluate_points(engine, draws).log_densities);
    if (part) rao_blackwell.add(probe.log_transition_densities(only_part(*part), moved));
  }
  const auto measured = [&](const LogMeans& means) {
    if (means.logs().maxCoeff() == -HUGE_VAL) return Measurement{0, 0};
    const double density = jacobian * std::exp(means.log_mean());
    return Measurement{density, density * LogMeans::error_of(means.relative())};
  };
  MarginalDensity result{point.variable, point.value};
  if (has_weight) result.chen = measured(chen);
  if (part) result.rao_blackwell = measured(rao_blackwell);
  return result;
}

}  // namespace mc::detail
