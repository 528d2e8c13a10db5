// Checks a batched likelihood's gradient against central differences, on the unconstrained scale, where every
// step stays within the constraints. The function may work in single precision, so no one step is trusted.
#include <array>
#include <cmath>

#include "adapt/points.hpp"
#include "adapt/start.hpp"
#include "base/messages.hpp"

namespace mc::detail {
namespace {

constexpr std::array difference_steps{1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6};
constexpr int step_count = difference_steps.size();
/// A larger model's coordinates are moved in so many runs.
constexpr int most_checked_runs = 32;

bool agree(double one, double other) { return std::abs(one - other) <= 0.01 * std::abs(one) + 1e-7; }

/// The slope on which two successive steps agree, if none gives the supplied one.
std::optional<double> other_slope(const Evaluated& found, double supplied) {
  std::optional<double> other;
  double last = std::nan("");
  for (int index = 0; index < step_count; ++index) {
    const int up = 2 * index;
    // Rounding has swallowed the step.
    if (index > 1 && found.likelihoods[up] == found.likelihoods[up + 1]) break;
    const double slope =
        (found.log_densities[up] - found.log_densities[up + 1]) / (2 * difference_steps[index]);
    if (agree(supplied, slope)) return std::nullopt;
    if (std::isfinite(slope) && agree(slope, last) && std::abs(slope - supplied) > 5 * std::abs(slope - last))
      other = slope;
    last = slope;
  }
  return other;
}

}  // namespace

void check_batched_gradient(Engine& engine, const Vector& point, const Vector& gradient) {
  const auto dimension = static_cast<int>(point.size());
  const int count = std::min(dimension, most_checked_runs);
  const auto first_of = [&](int direction) {
    return static_cast<int>(std::int64_t{dimension} * direction / count);
  };
  for (int direction = 0; direction < count; ++direction) {
    // Uneven weights, so that two errors in a run do not cancel.
    Vector way = Vector::Zero(dimension);
    for (int k = first_of(direction); k < first_of(direction + 1); ++k)
      way[k] = std::cos(k - first_of(direction));
    Matrix points(2 * step_count, dimension);
    for (int row = 0; row < points.rows(); ++row)
      points.row(row) = point + (row % 2 == 0 ? 1 : -1) * difference_steps[row / 2] * way;
    const std::optional<double> slope = other_slope(evaluate_points(engine, points), gradient.dot(way));
    if (!slope) continue;
    const Description::Parameter parameter = engine.model().parameter_at(first_of(direction));
    refuse(
        "the batched likelihood's gradient is wrong at or after element {} of '{}'. On the unconstrained "
        "scale it gives the log density a slope of {:.4g}, where differences give {:.4g}. Correct it, or "
        "unset has_gradient.",
        first_of(direction) - parameter.first + 1, parameter.name, gradient.dot(way), *slope);
  }
}

}  // namespace mc::detail
