// Measures whether single precision can be trusted with this posterior.
#include <algorithm>
#include <cmath>
#include <limits>

#include "warmup/stages.hpp"

namespace mc::detail {
namespace {

Vector column_sds(const Matrix& rows) {
  return centered(rows).colwise().norm().transpose() / std::sqrt(rows.rows());
}

double rounding_noise(Pilots& pilots, const WarmupPlan& plan) {
  constexpr double unbounded = std::numeric_limits<double>::infinity();
  const Matrix positions = pilots.positions();
  pilots.engine().kernels = plan.wide;
  const Matrix exact_variables = pilots.evaluate_variables();
  const Vector exact = pilots.log_densities();
  pilots.engine().kernels = plan.narrow;
  const Matrix variable_errors = pilots.evaluate_variables() - exact_variables;
  const Vector errors = pilots.log_densities() - exact;
  if (!errors.allFinite()) return unbounded;

  // An error that is the same everywhere cancels in each ratio.
  double noise = column_sds(errors)[0];
  const Vector variable_sds = column_sds(exact_variables);
  for (Eigen::Index k = 0; k < variable_sds.size(); ++k) {
    // A variable that is constant but for rounding, such as the length of a unit vector, is exempt.
    if (!(variable_sds[k] > 1e-14 * exact_variables.col(k).cwiseAbs().maxCoeff())) continue;
    noise = std::max(noise, variable_errors.col(k).norm() / std::sqrt(Pilots::count) / variable_sds[k]);
  }
  // Positions that were found in single precision show no rounding error, so use their spacing.
  const Vector position_sds = column_sds(positions);
  for (Eigen::Index k = 0; k < position_sds.size(); ++k) {
    if (pilots.engine().model().is_discrete(k)) continue;
    noise = std::max(noise, 0x1p-25 * std::abs(positions.col(k).mean()) / position_sds[k]);
  }
  return noise;
}

}  // namespace

double use_single_within(double most_noise, Pilots& pilots, const WarmupPlan& plan) {
  const Matrix positions = pilots.positions(0, pilots.columns());
  const double noise = rounding_noise(pilots, plan);
  if (noise <= most_noise || plan.precision == Precision::float32) return noise;
  pilots.engine().kernels = plan.wide;
  pilots.positions(0, pilots.columns()) = positions;
  pilots.evaluate();
  return noise;
}

}  // namespace mc::detail
