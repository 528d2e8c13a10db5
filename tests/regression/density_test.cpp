// The regression kernels' densities against plain formulas, and their gradients against finite differences.
#include <gtest/gtest.h>

#include "frontends/regression/describe.hpp"
#include "regression/small_data.hpp"
#include "support/backends.hpp"
#include "support/probe.hpp"

namespace mc::test {
namespace {

ON_EACH_BACKEND(RegressionDensity);

TEST_P(RegressionDensity, EachFamilyHoldsFarIntoTheTails) {
  const Table table = small_table();
  for (const Family family : all_families) {
    const Regression regression{response_for(family) + " ~ x + offset(h)", family};
    const detail::Program program = detail::regression_program(table, regression);
    for (const double intercept : {-41.0, -0.75, 39.0}) {
      SCOPED_TRACE(std::string(name(family)) + " at " + std::to_string(intercept));
      Point point{intercept, 0.5, 0.25, 1.5};
      const Point own{std::exp(point[2]), std::exp(point[3])};
      point.resize(2 + own_parameters(family));
      double expected = 0;
      for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto cell = [&](const char* column) { return table.column(column).values[row]; };
        expected +=
            row_likelihood(family, cell("y"), cell("n"), intercept + 0.5 * cell("x") + cell("h"), own);
      }
      for (const Precision precision : both_precisions) {
        EXPECT_TRUE(is_near(Probe(program, GetParam(), precision).at(point).likelihood, expected,
                            value_tolerance(precision)));
      }
      expect_right_gradient(program, GetParam(), point);
    }
  }
}

TEST_P(RegressionDensity, PriorsAreNormalisedAndCutAtZeroForAScale) {
  const Table table = small_table();
  const Point point{0.5, -1, 0.25};
  const double sigma = std::exp(point[2]);
  const std::pair<const char*, double> priors_of_sigma[] = {
      {"sigma=flat", 0},
      {"sigma=normal(1, 2)", log_normal(sigma, 1, 2) - std::log(std::erfc(-0.5 / std::sqrt(2)) / 2)},
      {"sigma=cauchy(1, 1)", log_student(sigma, 1, 1, 1) - std::log(0.75)},
      {"sigma=exponential(3)", std::log(3) - 3 * sigma},
      {"sigma=gamma(3, 2)", std::log(4 * sigma * sigma) - 2 * sigma}};
  for (const auto& [prior, expected] : priors_of_sigma) {
    const Regression regression{"y ~ x", Family::gaussian, {"normal(1, 3)", "x=student(4, 2, 0.5)", prior}};
    const detail::Program program = detail::regression_program(table, regression);
    EXPECT_TRUE(is_near(Probe(program, GetParam(), Precision::float64).at(point).prior,
                        log_normal(0.5, 1, 3) + log_student(-1, 4, 2, 0.5) + expected + point[2], 1e-12))
        << prior;
    expect_right_gradient(program, GetParam(), point);
  }
}

TEST_P(RegressionDensity, CrossedGroupsHaveTheRightGradient) {
  const Table table = small_table();
  for (const Family family : all_families) {
    SCOPED_TRACE(name(family));
    const Regression regression{response_for(family) + " ~ x + (1 | g) + (1 | h)", family};
    Point point(2 + own_parameters(family) + 2 + 5);
    for (std::size_t k = 0; k < point.size(); ++k) {
      point[k] = static_cast<float>(std::sin(1.0 + 2.0 * static_cast<double>(k)));
    }
    expect_right_gradient(detail::regression_program(table, regression), GetParam(), point);
  }
}

}  // namespace
}  // namespace mc::test
