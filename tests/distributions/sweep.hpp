// Evaluates an entry of the catalogue at every combination of some operands.
#pragma once

#include "distributions/agreement.hpp"
#include "distributions/laws.hpp"

namespace mc::test {

using Values = std::vector<double>;

/// Calls `check(point, evaluated, precision)` in both precisions. Each value is first rounded to single.
template <class Check>
void sweep(Backend backend, const Data& data, const std::vector<Values>& operands, const Check& check) {
  std::vector<Point> points{{}};
  for (const Values& values : operands) {
    std::vector<Point> longer;
    for (const Point& point : points) {
      for (const double value : values) longer.emplace_back(point).push_back(static_cast<float>(value));
    }
    points = std::move(longer);
  }
  std::vector<Point> whole = points;
  for (Point& point : whole) point.resize(Catalogue::operands);
  for (const Precision precision : both_precisions) {
    const std::vector<Evaluated> found =
        Probe(evaluating_program<Catalogue>(data), backend, precision).at_each(whole);
    for (std::size_t index = 0; index < points.size(); ++index) {
      SCOPED_TRACE(std::string(name(precision)) + " at " + testing::PrintToString(points[index]));
      check(whole[index], found[index], precision);
    }
  }
}

}  // namespace mc::test
