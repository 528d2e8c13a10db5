// Measures whether single precision can be trusted with this posterior.
#include <algorithm>
#include <cmath>
#include <limits>

#include "adapt/precision.hpp"

namespace mc::detail {
namespace {

Vector column_sds(const Matrix& rows) {
  return centered(rows).colwise().norm().transpose() / std::sqrt(rows.rows());
}

Rounding measure_rounding(Pilots& pilots) {
  constexpr double smallest = std::numeric_limits<float>::min();
  constexpr double unbounded = std::numeric_limits<double>::infinity();
  const Matrix positions = pilots.positions();
  pilots.sampler().use(Precision::float64);
  const Matrix exact_variables = pilots.evaluate_variables();
  const Vector exact = pilots.log_densities();
  if (exact.allFinite()) pilots.sampler().center_likelihood(quantile_of(pilots.likelihoods(), 0.5));
  pilots.sampler().use(Precision::float32);
  const Matrix variable_errors = pilots.evaluate_variables() - exact_variables;
  const Vector errors = pilots.log_densities() - exact;
  if (!errors.allFinite()) return {unbounded};

  // An error that is the same everywhere cancels in each ratio.
  Rounding rounding{column_sds(errors)[0]};
  double& noise = rounding.noise;
  const Vector variable_sds = column_sds(exact_variables);
  for (Eigen::Index k = 0; k < variable_sds.size(); ++k) {
    const Vector sizes = exact_variables.col(k).cwiseAbs();
    if (sizes.maxCoeff() > 0 && sizes.maxCoeff() < 1e4 * smallest) {
      const bool is_mostly_lost = quantile_of(sizes, 0.5) > 1e-6 * sizes.maxCoeff();
      if (!rounding.is_mostly_lost) {
        rounding.underflowing = pilots.engine().model().variables[k];
        rounding.is_mostly_lost = is_mostly_lost;
      }
      continue;
    }
    // A variable that is constant but for rounding, such as the length of a unit vector, is exempt.
    if (!(variable_sds[k] > 1e-14 * sizes.maxCoeff())) continue;
    noise = std::max(noise, variable_errors.col(k).norm() / std::sqrt(pilots.count()) / variable_sds[k]);
  }
  // Positions that were found in single precision show no rounding error, so use their spacing.
  const Vector position_sds = column_sds(positions);
  for (Eigen::Index k = 0; k < position_sds.size(); ++k) {
    if (pilots.engine().model().is_discrete(k)) continue;
    noise = std::max(noise, 0x1p-25 * std::abs(positions.col(k).mean()) / position_sds[k]);
  }
  return rounding;
}

}  // namespace

Rounding use_single_within(double most_noise, Pilots& pilots, Precision asked) {
  const Matrix positions = pilots.positions(0, pilots.columns());
  Rounding rounding = measure_rounding(pilots);
  if ((rounding.noise <= most_noise && !rounding.is_mostly_lost) || asked == Precision::float32)
    return rounding;
  pilots.sampler().use(Precision::float64);
  pilots.positions(0, pilots.columns()) = positions;
  pilots.evaluate();
  return rounding;
}

}  // namespace mc::detail
