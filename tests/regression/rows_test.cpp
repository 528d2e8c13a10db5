// The cheaper forms of a regression's rows, and their split over a GPU's threads, against the plain formulas.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstring>

#include "frontends/formula/design.hpp"
#include "frontends/regression/describe.hpp"
#include "frontends/regression/layout.hpp"
#include "regression/small_data.hpp"
#include "support/backends.hpp"
#include "support/gpu_form.hpp"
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

TEST_P(RegressionRows, OfAFactorWithManyLevelsAreIndices) {
  Table table = long_table(403);
  std::vector<double> levels(table.rows());
  for (std::size_t row = 0; row < levels.size(); ++row) levels[row] = static_cast<double>(row * 7 % 97);
  table.add("g", levels);
  for (const auto& [formula, family] : {std::pair("y ~ factor(g) * x + h + (1 | n)", Family::logistic),
                                        {"x ~ 0 + factor(g)", Family::student}}) {
    const Regression regression{formula, family};
    // For Gibbs steps all columns stay dense.
    const Options gibbs{.move = Move::gibbs};
    Probe indexed_on_cpu(detail::regression_program(table, regression), Backend::cpu, Precision::float64);
    const auto laid_out_densely = [&](detail::Storage& storage) {
      detail::Description model = detail::regression_program(table, regression).describe(storage);
      detail::RegressionTarget target;
      std::memcpy(&target, model.target.data(), sizeof target);
      const detail::Numbers priors = target.priors;
      target = detail::lay_out(detail::build_design(table, regression), regression.family, {}, gibbs, storage,
                               {}, model.staged);
      target.priors = priors;
      model.set_target(target, target.shape());
      model.cost = detail::cost_of(target);
      return model;
    };
    detail::Program dense = detail::regression_program(table, regression);
    dense.describe = laid_out_densely;
    Probe exact(dense, Backend::cpu, Precision::float64);
    EXPECT_LT(3 * indexed_on_cpu.model().cost.operations, exact.model().cost.operations);
    Point point(exact.model().shape.dimension);
    for (std::size_t k = 0; k < point.size(); ++k) point[k] = std::round(64 * std::sin(k * k)) / 64;
    for (const char* name : {"thread", "block"}) {
      const GpuForm form(name);
      for (const Precision precision : both_precisions)
        expect_same_density(
            Probe(detail::regression_program(table, regression), GetParam(), precision).at(point),
            exact.at(point), precision);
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
                                    {"y ~ x + (1 | n) + (1 | h)", Family::gaussian}};
  const GpuForm form("block");
  const Point point{-0.25, 0.5, -0.5, 0.25, 1, -1, 0.75, 0.5, -0.25, 1.5};
  for (const Regression& regression : regressions) {
    SCOPED_TRACE(regression.formula);
    const detail::Program program = detail::regression_program(table, regression);
    const Evaluated exact = Probe(program, Backend::cpu, Precision::float64).at(point);
    for (const Precision precision : both_precisions) {
      Probe probe(program, Backend::cuda, precision);
      ASSERT_TRUE(probe.model().split.threads > 0);
      expect_same_density(probe.at(point), exact, precision);
    }
  }
}

/// Each chain is at a point of its own, and there are more than one pass takes. Returns the largest error of
/// a gradient in single precision.
double expect_tiles_like_the_cpu(const Regression& regression, double tolerance_of_single) {
  const GpuForm form("tiles");
  Table table = long_table(301);
  for (int column = 0; column < 33; ++column) {
    std::vector<double> values(table.rows());
    for (std::size_t row = 0; row < values.size(); ++row)
      values[row] = std::sin(row * row * (column + 1)) / 3;
    table.add("z" + std::to_string(column), values);
  }
  const detail::Program program = detail::regression_program(table, regression);
  Probe on_cpu(program, Backend::cpu, Precision::float64);
  std::vector<Point> points(530, Point(on_cpu.model().shape.dimension));
  double next = 0;
  for (Point& point : points)
    std::ranges::generate(point, [&] { return static_cast<float>(std::sin(++next)); });
  const std::vector<Evaluated> exact = on_cpu.at_each(points);
  double worst = 0;
  for (const Precision precision : both_precisions) {
    Probe probe(program, Backend::cuda, precision);
    EXPECT_NE(probe.model().staged, nullptr);
    const std::vector<Evaluated> found = probe.at_each(points);
    const bool is_single = precision == Precision::float32;
    for (std::size_t chain = 0; chain < points.size(); ++chain) {
      EXPECT_TRUE(is_near(found[chain].total(), exact[chain].total(), is_single ? 2e-6 : 1e-12)) << chain;
      EXPECT_THAT(found[chain].variables,
                  testing::Pointwise(testing::DoubleNear(1e-12), exact[chain].variables));
      const double scale =
          std::abs(std::ranges::max(exact[chain].gradient, {}, [](double x) { return std::abs(x); }));
      for (std::size_t k = 0; k < points[chain].size(); ++k) {
        const double error = std::abs(found[chain].gradient[k] - exact[chain].gradient[k]) / scale;
        EXPECT_LT(error, is_single ? tolerance_of_single : 1e-12) << chain << ' ' << k;
        worst = std::max(worst, error);
      }
    }
  }
  return worst;
}

TEST(CudaTiles, GiveTheCpusDensityAndGradient) {
  expect_tiles_like_the_cpu({"y ~ . + offset(h)", Family::logistic}, 1e-5);
  expect_tiles_like_the_cpu({"n ~ x + offset(h)", Family::negative_binomial}, 1e-5);
  expect_tiles_like_the_cpu({"x ~ y + n", Family::student}, 1e-5);
}

TEST(CudaTiles, OnTensorCoresRoundOnlyTheGradient) {
  if (std::getenv("GPUEMU") == nullptr) GTEST_SKIP() << "only the interpreter can be given tensor cores";
  ::setenv("GPUEMU_CAPABILITY", "80", 1);
  // Both factors of each term are off by up to 2^-11.
  EXPECT_GT(expect_tiles_like_the_cpu({"y ~ . + offset(h)", Family::logistic}, 0x1p-10), 1e-5);
}
#endif

}  // namespace
}  // namespace mc::test
