// Tests for a finite integral, by looking far out.
#include "algorithms/tempering/path.hpp"

#include <algorithm>
#include <cmath>

#include "adapt/points.hpp"
#include "adapt/start.hpp"

namespace mc::detail {
namespace {

/// A logarithm's exponential overflows past 700, so the farthest distance that still gives a number counts.
constexpr double far_distances[] = {30, 600, 1e15};
constexpr std::size_t points_per_axis = 1 + 2 * std::size(far_distances);

}  // namespace

std::vector<Density<double>> densities_along_axes(Engine& engine, const Vector& base, bool tempers_prior,
                                                  const std::vector<AxisPoint>& points) {
  constexpr std::size_t together = 256;
  Vector scales = start_scales(engine.model());
  for (int k = 0; k < scales.size(); ++k) scales[k] *= engine.model().is_discrete(k) ? 0 : 1;
  std::vector<Density<double>> densities;
  for (std::size_t first = 0; first < points.size(); first += together) {
    Matrix rows =
        base.transpose().replicate(static_cast<Eigen::Index>(std::min(together, points.size() - first)), 1);
    for (Eigen::Index row = 0; row < rows.rows(); ++row) {
      const auto [axis, shift] = points[first + row];
      if (axis == scales.size()) {
        rows.row(row) += shift * scales;
      } else {
        rows(row, axis) += shift * scales[axis];
      }
    }
    const Evaluated found = evaluate_points(engine, rows, 1, tempers_prior);
    for (Eigen::Index row = 0; row < rows.rows(); ++row)
      densities.push_back({found.priors[row], found.likelihoods[row]});
  }
  return densities;
}

std::int64_t FarField::evaluations(int dimension) {
  return static_cast<std::int64_t>(points_per_axis) * (dimension + 1);
}

FarField::FarField(Engine& engine, const Vector& base, bool tempers_prior) {
  const int dimension = engine.shape().dimension;
  bool has_continuous = false;
  for (int axis = 0; axis <= dimension; ++axis) {
    if (axis < dimension ? engine.model().is_discrete(axis) : !has_continuous) continue;
    has_continuous = true;
    points_.push_back({axis, 0});
    for (const double sign : {-1, 1}) {
      for (const double distance : far_distances) points_.push_back({axis, sign * distance});
    }
  }
  if (!points_.empty()) densities_ = densities_along_axes(engine, base, tempers_prior, points_);
}

std::optional<int> FarField::improper_axis(double inverse_temperature) const {
  for (std::size_t first = 0; first < points_.size(); first += points_per_axis) {
    // The log of the mass near each point: density times distance.
    double largest = -math::infinity;
    double farthest[2] = {-math::infinity, -math::infinity};
    for (std::size_t index = first; index < first + points_per_axis; ++index) {
      const double mass =
          densities_[index].total(inverse_temperature) + std::log1p(std::abs(points_[index].shift));
      if (!(mass < math::infinity)) continue;
      largest = std::max(largest, mass);
      if (index > first) farthest[points_[index].shift > 0 ? 1 : 0] = mass;
    }
    if (std::max(farthest[0], farthest[1]) > largest - 3) return points_[first].axis;
  }
  return std::nullopt;
}

double FarField::hottest_proper() const {
  if (!improper_axis(0)) return 0;
  double inverse_temperature = 0.01;
  while (inverse_temperature < 0.3 && improper_axis(inverse_temperature / 1.5)) inverse_temperature *= 2;
  return inverse_temperature;
}

}  // namespace mc::detail
