// The cheaper forms of a regression's rows, and their split over a GPU's threads, against the plain formulas.
#include <gtest/gtest.h>

#include "frontends/formula/design.hpp"
#include "frontends/regression/describe.hpp"
#include "regression/small_data.hpp"
#include "support/backends.hpp"
#include "support/probe.hpp"

namespace mc::test {
namespace {

/// No count of rows here is a multiple of a tile's.
Table long_table(int rows) {
  std::vector<double> y, n, x, h;
  for (int row = 0; row < rows; ++row) {
    x.push_back(std::round(64 * std::sin(row)) / 64);
    y.push_back(std::sin(3.0 * row * row) < x.back() ? 1 : 0);
    n.push_back(row % 3), h.push_back(row % 2);
  }
  Table table;
  table.add("y", y), table.add("n", n), table.add("x", x), table.add("twin", x), table.add("h", h);
  return table;
}

double plain_likelihood(const Table& table, Family family, double intercept, double slope, const Point& own) {
  long double total = 0;
  const auto &y = table.column("y").values, &x = table.column("x").values, &h = table.column("h").values;
  for (std::size_t row = 0; row < table.rows(); ++row)
    total += row_likelihood(family, y[row], 1 - y[row], intercept + slope * x[row] + h[row], own);
  return static_cast<double>(total);
}

ON_EACH_BACKEND(RegressionRows);

TEST_P(RegressionRows, BinaryOnesHoldFarIntoTheTails) {
  const Table table = long_table(101);
  const Regression regression{"y ~ x + offset(h)", Family::logistic};
  const detail::Program program = detail::regression_program(table, regression);
  for (const double intercept : {-900.0, -41.0, -0.75, 39.0, 900.0}) {
    for (const Precision precision : both_precisions) {
      EXPECT_TRUE(is_near(Probe(program, GetParam(), precision).at({intercept, 0.5}).likelihood,
                          plain_likelihood(table, Family::logistic, intercept, 0.5, {}),
                          value_tolerance(precision)));
    }
    expect_right_gradient(program, GetParam(), {intercept, 0.5});
  }
  EXPECT_TRUE(std::isnan(Probe(program, GetParam(), Precision::float32).at({std::nan(""), 0.5}).likelihood));
}

TEST_P(RegressionRows, GaussianOnesAreRotatedEvenIfTheirColumnsAreCollinear) {
  const Table table = long_table(2501);
  const Regression regression{"y ~ x + twin + offset(h)", Family::gaussian};
  const detail::Program program = detail::regression_program(table, regression);
  const Point point{-0.25, 1.5, -1, -0.5};
  Probe probe(program, GetParam(), Precision::float64);
  EXPECT_TRUE(is_near(probe.at(point).likelihood,
                      plain_likelihood(table, Family::gaussian, -0.25, 0.5, {std::exp(-0.5)}), 1e-12));
  EXPECT_LT(probe.model().cost.operations, 1000);
  expect_right_gradient(program, GetParam(), point);
}

TEST_P(RegressionRows, GaussianOnesKeepTheirSumOfSquaresWithFactors) {
  const Table table = long_table(301);
  for (const char* formula : {"y ~ x * factor(n) + factor(h)", "y ~ 0 + factor(n) + x"}) {
    for (const bool standardize : {false, true}) {
      const Regression regression{.formula = formula, .standardize = standardize};
      const detail::Design design = detail::build_design(table, regression);
      Point point;
      std::vector<double> predictors(design.rows);
      for (std::size_t column = 0; column < design.columns.size(); ++column) {
        point.push_back(std::cos(column));
        const std::vector<double> values = design.whole_column(column);
        for (std::size_t row = 0; row < design.rows; ++row) predictors[row] += point.back() * values[row];
      }
      point.push_back(0);
      double exact = 0;
      for (std::size_t row = 0; row < design.rows; ++row)
        exact += log_normal(design.response[row], predictors[row], 1);
      const detail::Program program = detail::regression_program(table, regression);
      EXPECT_TRUE(is_near(Probe(program, GetParam(), Precision::float64).at(point).likelihood, exact, 1e-12));
    }
  }
}

TEST(LargeDesign, ReportsProgressThatNeverFallsAndCanBeStopped) {
  std::vector<double> codes(30'000);
  for (std::size_t row = 0; row < codes.size(); ++row) codes[row] = static_cast<double>(row % 2000);
  Table table;
  table.add("y", codes).add("g", codes);
  std::vector<double> fractions;
  Options options{.backend = Backend::cpu};
  options.progress = [&](const Progress& progress) {
    if (progress.phase == Phase::prepare) fractions.push_back(progress.fraction);
    return progress.phase == Phase::prepare && fractions.size() < 3;
  };
  EXPECT_THROW(fit(table, {"y ~ factor(g)"}, options), Cancelled);
  ASSERT_EQ(fractions.size(), 3);
  EXPECT_TRUE(0 < fractions[0] && fractions[0] < fractions[1] && fractions[1] < fractions[2] &&
              fractions[2] <= 1);
}

#if MANYCHAIN_HAS_CUDA
TEST(CudaSplit, GivesTheCpusDensityAndGradient) {
  const Table table = long_table(3001);
  const Regression regressions[] = {{"y ~ x + offset(h)", Family::logistic},
                                    {"cbind(y, n) ~ x + (1 | h)", Family::probit},
                                    {"y ~ x + (1 | n)", Family::gaussian}};
  const Point point{-0.25, 0.5, -0.5, 0.25, 1, -1, 0.75};
  for (const Regression& regression : regressions) {
    SCOPED_TRACE(regression.formula);
    const detail::Program program = detail::regression_program(table, regression);
    const Evaluated exact = Probe(program, Backend::cpu, Precision::float64).at(point);
    for (const Precision precision : both_precisions) {
      Probe probe(program, Backend::cuda, precision);
      ASSERT_TRUE(probe.model().has_long_rows());
      expect_same_density(probe.at(point), exact, precision);
    }
  }
}
#endif

}  // namespace
}  // namespace mc::test
