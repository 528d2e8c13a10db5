// Automatic gradients through functions, loops, an ODE, a factorisation and a scalar function.
#include <gtest/gtest.h>

#include <cmath>

#include "model/structures.hpp"
#include "support/backends.hpp"
#include "support/model_program.hpp"
#include "support/probe.hpp"

namespace mc::test {
namespace {

const Point where_evaluated{0.25, 0.75, -0.5, 1.25};

Evaluated evaluate_checked(Structure which, Backend backend) {
  const detail::Program program = evaluating_program<Structures>(choosing(which));
  expect_right_gradient(program, backend, where_evaluated);
  return Probe(program, backend, Precision::float64).at(where_evaluated);
}

ON_EACH_BACKEND(Gradients);

TEST_P(Gradients, OfEachFunction) {
  const double a = 0.75, b = -0.5, c = 1.25;
  const double half = 0.5 / (1 + std::exp(-a));
  EXPECT_NEAR(evaluate_checked(Structure::functions, GetParam()).likelihood,
              std::sin(a) * std::cos(b) + std::tanh(c) * std::atan(a) + std::pow(-b, a) + b * b * b +
                  std::expm1(a) / std::log1p(c * c) + std::log(half / (1 - half)) +
                  std::log1p(std::exp(b)) * std::lgamma(std::exp(c)) + b * c - b,
              1e-13);
}

TEST_P(Gradients, ThroughARecurrence) {
  double previous = 1;
  double current = 0.75;
  double expected = 0;
  for (const double y : {0.5, -1.0, 2.0, 0.25}) {
    previous = std::exchange(current, (current * -0.5 + previous * y) / (2 + 1.25 * 1.25));
    expected += normal(y, current, 1);
  }
  EXPECT_NEAR(evaluate_checked(Structure::recurrence, GetParam()).likelihood, expected, 1e-13);
}

TEST_P(Gradients, ThroughAnOde) {
  // A rotation. Twenty steps of the fourth order are good to (1.25 / 20)^4 / 100.
  EXPECT_NEAR(evaluate_checked(Structure::ode, GetParam()).likelihood,
              0.75 * std::cos(1.25) - 0.5 * std::sin(1.25), 2e-7);
}

TEST_P(Gradients, ThroughTheCholeskyFactorOfAGaussianProcess) {
  EXPECT_LT(evaluate_checked(Structure::gaussian_process, GetParam()).likelihood, 0);
}

TEST_P(Gradients, OfRowsEqualThoseOfTheMatrixForm) {
  const Evaluated both = evaluate_checked(Structure::rows, GetParam());
  EXPECT_NEAR(both.likelihood, both.prior, 1e-13);
}

TEST_P(Gradients, OfBoundsThatAreExpressions) {
  const double width = 1.25 * 1.25 + std::exp(-0.5);
  const double share = 1 / (1 + std::exp(-0.75));
  const Evaluated found = evaluate_checked(Structure::general_bounds, GetParam());
  EXPECT_NEAR(found.likelihood, width * share - std::exp(-0.5), 1e-14);
  EXPECT_NEAR(found.prior, std::log(width * share * (1 - share)), 1e-14);
}

TEST_P(Gradients, OfAScalarFunctionWhoseChainsTakeDifferentBranches) {
  evaluate_checked(Structure::scalar, GetParam());
  std::vector<Point> points;
  points.reserve(70);
  for (int chain = 0; chain < 70; ++chain) points.push_back({2, 1, std::sin(chain + 1.0), std::cos(chain)});
  for (const Precision precision : both_precisions) {
    const auto found =
        Probe(evaluating_program<Structures>(choosing(Structure::scalar)), GetParam(), precision)
            .at_each(points);
    for (std::size_t chain = 0; chain < points.size(); ++chain) {
      const double operands[] = {points[chain][2], points[chain][2], points[chain][3]};
      double slopes[3] = {};
      EXPECT_TRUE(
          is_near(found[chain].likelihood, 2 * branchy(operands, slopes), value_tolerance(precision)));
      EXPECT_TRUE(is_near(found[chain].gradient[3], 2 * slopes[2], value_tolerance(precision)));
    }
  }
}

}  // namespace
}  // namespace mc::test
