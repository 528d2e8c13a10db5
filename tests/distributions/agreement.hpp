// Compares an entry of the catalogue, and its gradient, with a reference function.
#pragma once

#include "distributions/catalogue.hpp"
#include "support/backends.hpp"
#include "support/model_program.hpp"
#include "support/probe.hpp"

namespace mc::test {

using Reference = std::function<double(const Point&)>;

/// `smooth` lists the operands in which the reference has a slope. `looseness` widens the tolerances.
inline void expect_agreement(Backend backend, const Data& data, std::vector<Point> points,
                             const Reference& reference, const std::vector<int>& smooth,
                             double looseness = 1) {
  for (Point& point : points) {
    point.resize(Catalogue::operands);
    for (double& value : point) value = static_cast<float>(value);
  }
  for (const Precision precision : both_precisions) {
    const std::vector<Evaluated> found =
        Probe(evaluating_program<Catalogue>(data), backend, precision).at_each(points);
    for (std::size_t index = 0; index < points.size(); ++index) {
      const Point& point = points[index];
      SCOPED_TRACE(std::string(name(precision)) + " at " +
                   testing::PrintToString(Point(point.begin(), point.begin() + 6)));
      const double expected = reference(point);
      EXPECT_TRUE(is_near(found[index].prior, expected, looseness * value_tolerance(precision)));
      for (const int k : smooth) {
        if (!std::isfinite(expected) || !std::isfinite(point[k])) continue;
        // Slopes are compared as changes over a share of the operand, which has no units.
        const double size = point[k] == 0 ? 1 : std::abs(point[k]);
        EXPECT_TRUE(is_near(found[index].gradient[k] * size,
                            slope_of(reference, point, k, 1e-4 * size) * size,
                            looseness * slope_tolerance(precision)))
            << "operand " << k;
      }
    }
  }
}

}  // namespace mc::test
