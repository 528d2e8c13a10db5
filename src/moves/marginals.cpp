// Both average a conditional density at the point over draws of the other coordinates.
#include "moves/marginals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include <manychain/error.hpp>

#include "data/nearest.hpp"
#include "moves/points.hpp"
#include "warmup/decompositions.hpp"

namespace mc::detail {
namespace {

constexpr int snapshots = 256;

/// Chen's (1994) weight function: a parabola about the coordinate's regression on the others. Its
/// support is short, since tails heavier than the conditional's would give an infinite variance.
class Parabola {
 public:
  Parabola(const Matrix& draws, int coordinate)
      : center_(draws.colwise().mean()), residual_(Vector::Unit(draws.cols(), coordinate)) {
    const Matrix deviations = centered(draws);
    if (draws.rows() > 10 * draws.cols()) {
      const Matrix root = solve_rows(cholesky(cross_product(deviations, deviations)),
                                     Matrix::Identity(draws.cols(), draws.cols()));
      const Vector precisions = product(root, root.row(coordinate).transpose());
      if (precisions.allFinite()) residual_ = precisions / precisions[coordinate];
    }
    half_width_ = 2 * product(deviations, residual_).norm() / std::sqrt(draws.rows());
  }

  double half_width() const { return half_width_; }
  Vector residuals(const Matrix& points) const {
    return product(points.rowwise() - center_.transpose(), residual_);
  }
  Vector log_density(const Matrix& points) const {
    return ((1 - (residuals(points) / half_width_).array().square()).max(0) * 0.75 / half_width_).log();
  }

 private:
  Vector center_, residual_;
  double half_width_ = 0;
};

std::optional<std::size_t> conditional_of(const Description& model, int coordinate) {
  for (std::size_t index = 0; index < model.parts.size(); ++index) {
    const PartPlan& part = model.parts[index];
    if (part.has_density && !part.may_reject && part.share == 1 &&
        part.coordinates == std::vector{coordinate})
      return index;
  }
  return std::nullopt;
}

}  // namespace

Description::Scalar scalar_for(const Description& model, const DensityPoint& point) {
  const auto found = std::find(model.variables.begin(), model.variables.end(), point.variable);
  if (found == model.variables.end()) {
    throw InputError(fmt::format("--density names '{}', and there is no such variable.{}", point.variable,
                                 did_you_mean(point.variable, model.variables)));
  }
  const auto index = static_cast<std::size_t>(found - model.variables.begin());
  if (index >= model.scalars.size() || model.scalars[index].coordinate < 0) {
    throw InputError(
        fmt::format("--density needs a continuous parameter whose bounds are fixed, and '{}' is not one. "
                    "`manychain summary` has a kernel estimate for any variable.",
                    point.variable));
  }
  const Description::Scalar scalar = model.scalars[index];
  if (!(point.value > scalar.lower && point.value < scalar.upper)) {
    throw InputError(fmt::format("--density needs a value of '{}' strictly between {} and {}, not {}.",
                                 point.variable, scalar.lower, scalar.upper, point.value));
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
  const double slope = is_free ? 1 : 1 / above + 1 / below;

  probe.hold(0, {});
  Cloud cloud;
  for (int done = 0; done < 8; ++done) probe.advance(), cloud.add(engine, probe.positions(), {});
  const Parabola weight(cloud.positions(), coordinate);
  const std::optional<std::size_t> part = conditional_of(engine.model(), coordinate);
  LogMeans chen;
  LogMeans rao_blackwell;
  bool leaves_support = false;
  for (int done = 0; done < snapshots; ++done) {
    probe.advance();
    const Matrix draws = probe.positions();
    // The draws, the point, and each end of the weight's support.
    Matrix points = draws.replicate(4, 1);
    const auto quarter = [](auto& rows, int index) {
      return rows.segment(index * Pilots::count, Pilots::count);
    };
    auto moved = points.col(coordinate);
    quarter(moved, 1).setConstant(free);
    quarter(moved, 2).array() -= weight.residuals(draws).array() + weight.half_width();
    quarter(moved, 3).array() -= weight.residuals(draws).array() - weight.half_width();
    Vector levels = evaluate_points(engine, 1, points).levels;
    chen.add(weight.log_density(draws) + quarter(levels, 1) - quarter(levels, 0));
    leaves_support = leaves_support || !levels.tail(2 * Pilots::count).allFinite();
    if (part)
      rao_blackwell.add(
          probe.log_arrivals(only_part(*part), points.middleRows(Pilots::count, Pilots::count)));
  }
  const auto measured = [&](const LogMeans& means) {
    if (means.logs().maxCoeff() == -HUGE_VAL) return Measurement{0, 0};
    const double density = slope * std::exp(means.log_mean());
    return Measurement{density, density * LogMeans::error_of(means.relative())};
  };
  MarginalDensity result{point.variable, point.value};
  // A weight with mass where the posterior has none would make the estimate too low.
  if (!leaves_support) result.chen = measured(chen);
  if (part) result.rao_blackwell = measured(rao_blackwell);
  return result;
}

}  // namespace mc::detail
