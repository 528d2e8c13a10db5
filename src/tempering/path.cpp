// Tests for a finite integral, by looking far out.
#include "tempering/path.hpp"

#include <algorithm>
#include <cmath>

#include "warmup/stages.hpp"

namespace mc::detail {
namespace {

/// A logarithm's exponential overflows past 700, so the farthest distance that still gives a number counts.
constexpr double far_distances[] = {30, 600, 1e15};
constexpr std::size_t points_per_axis = 1 + 2 * std::size(far_distances);

}  // namespace

std::vector<Density<double>> densities_along_axes(Engine& engine, const Vector& base,
                                                  const std::vector<AxisPoint>& points) {
  const Shape& shape = engine.shape();
  const Vector scales = start_scales(engine.model());
  const std::size_t together = std::min<std::size_t>(points.size(), 256);
  DeviceGrid state(engine.device(), shape.state_rows(), static_cast<std::int64_t>(together));
  HostGrid host = state.download();
  std::vector<Density<double>> densities;
  for (std::size_t first = 0; first < points.size(); first += together) {
    const auto count = static_cast<std::int64_t>(std::min(together, points.size() - first));
    for (int k = 0; k < shape.dimension; ++k) {
      for (std::int64_t column = 0; column < host.stride; ++column) {
        const AxisPoint& point = points[first + column % count];
        const bool moves =
            (point.axis == k || point.axis == shape.dimension) && !engine.model().is_discrete(k);
        host(k, column) = base[k] + (moves ? point.shift * scales[k] : 0);
      }
    }
    state.upload(host);
    engine.evaluate(state, count);
    host = state.download();
    for (std::int64_t column = 0; column < count; ++column) {
      densities.push_back({host(shape.prior_row(), column), host(shape.likelihood_row(), column)});
    }
    if (engine.after_launch) engine.after_launch();
  }
  return densities;
}

FarField::FarField(Engine& engine, const Vector& base) {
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
  if (!points_.empty()) densities_ = densities_along_axes(engine, base, points_);
}

std::optional<int> FarField::improper_axis(double power) const {
  for (std::size_t first = 0; first < points_.size(); first += points_per_axis) {
    // The log of the mass near each point: density times distance.
    double largest = -math::infinity;
    double farthest[2] = {-math::infinity, -math::infinity};
    for (std::size_t index = first; index < first + points_per_axis; ++index) {
      const double mass = densities_[index].total(power) + std::log1p(std::abs(points_[index].shift));
      if (!(mass < math::infinity)) continue;
      largest = std::max(largest, mass);
      if (index > first) farthest[points_[index].shift > 0 ? 1 : 0] = mass;
    }
    if (std::max(farthest[0], farthest[1]) > largest - 3) return points_[first].axis;
  }
  return std::nullopt;
}

double FarField::hottest_proper_power() const {
  if (!improper_axis(0)) return 0;
  double power = 0.01;
  while (power < 0.3 && improper_axis(power / 1.5)) power *= 2;
  return power;
}

}  // namespace mc::detail
