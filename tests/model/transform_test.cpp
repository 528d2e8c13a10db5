// Each kind of parameter: its constraint, its Jacobian and gradient by finite differences, and its inverse.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/structures.hpp"
#include "support/backends.hpp"
#include "support/model_program.hpp"
#include "support/probe.hpp"

namespace mc::test {
namespace {

struct Kind {
  Structure which;
  std::vector<std::size_t> shape;
  std::vector<int> free;  ///< the elements of x that its density is of
};

const std::vector<Kind> kinds{{Structure::above, {2}, {0, 1}},
                              {Structure::below, {2}, {0, 1}},
                              {Structure::between, {2, 2}, {0, 1, 2, 3}},
                              {Structure::dependent, {2}, {0, 1}},
                              {Structure::ordered, {3}, {0, 1, 2}},
                              {Structure::ordered_above, {3}, {0, 1, 2}},
                              {Structure::simplex, {4}, {0, 1, 2}},
                              {Structure::simplexes, {2, 2, 2}, {0, 2, 4, 6}},
                              {Structure::correlation, {4, 4}, {4, 8, 9, 12, 13, 14}},
                              {Structure::covariance, {3, 3}, {0, 3, 4, 6, 7, 8}}};

Point point_for(const Kind& kind) {
  Point point(1 + kind.free.size());
  for (std::size_t k = 0; k < point.size(); ++k) {
    point[k] = static_cast<float>(std::sin(0.5 + 2.0 * static_cast<double>(k)));
  }
  return point;
}

double log_determinant(std::vector<Point> rows) {
  double total = 0;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    std::swap(rows[k], *std::max_element(rows.begin() + static_cast<long>(k), rows.end(),
                                         [&](auto& a, auto& b) { return std::abs(a[k]) < std::abs(b[k]); }));
    total += std::log(std::abs(rows[k][k]));
    for (std::size_t i = k + 1; i < rows.size(); ++i) {
      for (std::size_t j = rows.size(); j-- > k;) rows[i][j] -= rows[i][k] / rows[k][k] * rows[k][j];
    }
  }
  return total;
}

ON_EACH_BACKEND(Transforms);

TEST_P(Transforms, JacobiansAndGradientsEqualFiniteDifferences) {
  for (const Kind& kind : kinds) {
    SCOPED_TRACE(static_cast<int>(kind.which));
    const detail::Program program = evaluating_program<Structures>(choosing(kind.which));
    Probe probe(program, GetParam(), Precision::float64);
    const Point point = point_for(kind);
    ASSERT_EQ(probe.model().shape.dimension, static_cast<int>(point.size()));
    std::vector<Point> jacobian;
    for (const int element : kind.free) {
      const auto value = [&](const Point& moved) { return probe.at(moved).variables[1 + element]; };
      Point& row = jacobian.emplace_back();
      for (std::size_t k = 1; k < point.size(); ++k) row.push_back(slope_of(value, point, k));
    }
    EXPECT_NEAR(probe.at(point).prior, log_determinant(jacobian), 1e-9);
    expect_right_gradient(program, GetParam(), point);
  }
}

TEST_P(Transforms, ValuesKeepTheirConstraints) {
  const auto values_of = [](int index) {
    const Point all =
        Probe(evaluating_program<Structures>(choosing(kinds[index].which)), GetParam(), Precision::float64)
            .at(point_for(kinds[index]))
            .variables;
    return Point(all.begin() + 1, all.end());
  };
  const Point free = point_for(kinds[0]);
  EXPECT_NEAR(values_of(0)[1], 1.5 + std::exp(free[2]), 1e-14);
  EXPECT_NEAR(values_of(1)[1], free[0] - std::exp(free[2]), 1e-14);
  EXPECT_NEAR(values_of(3)[0], 2 * free[0] - 1 + (5 - 1.5 * free[0]) / (1 + std::exp(-free[1])), 1e-14);
  EXPECT_NEAR(values_of(4)[1], free[1] + std::exp(free[2]), 1e-14);
  EXPECT_NEAR(values_of(5)[1], free[0] + std::exp(free[1]) + std::exp(free[2]), 1e-14);
  const Point simplex = values_of(6);
  EXPECT_NEAR(std::accumulate(simplex.begin(), simplex.end(), 0.0), 1, 1e-15);
  const Point factor = values_of(8);
  for (auto row = factor.begin(); row != factor.end(); row += 4) {
    EXPECT_NEAR(std::inner_product(row, row + 4, row, 0.0), 1, 1e-15);
  }
}

TEST(Starts, ComeBackToTheirCoordinates) {
  for (const Kind& kind : kinds) {
    const Point point = point_for(kind);
    const Point values =
        Probe(evaluating_program<Structures>(choosing(kind.which)), Backend::cpu, Precision::float64)
            .at(point)
            .variables;
    Data start;
    start.set("first", values[0]).set("x", Point(values.begin() + 1, values.end()), kind.shape);
    const Probe started(evaluating_program<Structures>(choosing(kind.which), {start}), Backend::cpu,
                        Precision::float64);
    for (std::size_t k = 0; k < point.size(); ++k) {
      EXPECT_NEAR(started.model().starts.at(0)[k], point[k], 1e-12) << static_cast<int>(kind.which);
    }
  }
}

}  // namespace
}  // namespace mc::test
