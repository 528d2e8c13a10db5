// Where single precision would be wrong, `auto` goes to double and `single` warns.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>

#include "regression/small_data.hpp"
#include "support/backends.hpp"
#include "support/posterior.hpp"

namespace mc::test {
namespace {

/// Fits y ~ 1 with flat priors, under which the mean is a Student and the variance an inverse gamma.
void expect_auto_copes_and_single_warns(int rows, double level, Options options) {
  std::mt19937_64 random(1);
  std::normal_distribution noise(0.0, 0.5);
  std::vector<double> y(rows);
  double sum = 0;
  double squares = 0;
  for (double& value : y) {
    value = level + noise(random);
    sum += value - level, squares += std::pow(value - level, 2);
  }
  const double spread = squares - sum * sum / rows;
  const double variance = spread / (rows - 4);
  const auto sigma = static_cast<double>(
      std::sqrt(spread / 2) * std::exp(std::lgamma((rows - 3) / 2.0L) - std::lgamma((rows - 2) / 2.0L)));
  Table table;
  table.add("y", y);
  const Regression regression{"y ~ 1", Family::gaussian, {"flat", "sigma=flat"}};

  const Fit automatic = fit(table, regression, options);
  EXPECT_EQ(automatic.run().precision, Precision::float64);
  EXPECT_TRUE(converges_to(automatic, {{"Intercept", level + sum / rows, std::sqrt(variance / rows)},
                                       {"sigma", sigma, std::sqrt(variance - sigma * sigma)}}));
  options.precision = Precision::float32;
  options.draws = 2;
  options.warmup = 40;
  EXPECT_THAT(fit(table, regression, options).verdict(),
              testing::HasSubstr("Single precision is too coarse"));
}

ON_EACH_BACKEND(RegressionPrecision);

TEST_P(RegressionPrecision, OfAResponseNear3e9) {
  expect_auto_copes_and_single_warns(50, 3e9, {.chains = 512, .seed = 1, .backend = GetParam()});
}

// The log likelihood is near -600,000, where floats are 0.06 apart. The posterior is normal to a part in
// 1000.
TEST(LargeData, AMillionLogisticRowsStayInSinglePrecision) {
  constexpr int rows = 1'000'000;
  std::mt19937_64 random(1);
  std::vector<double> x(rows);
  std::vector<double> y(rows);
  for (int row = 0; row < rows; ++row) {
    x[row] = std::normal_distribution()(random);
    y[row] = std::bernoulli_distribution(1 / (1 + std::exp(-x[row])))(random) ? 1 : 0;
  }
  double mode = 1;
  double information = 0;
  double peak = 0;
  for (int newton = 0; newton < 4; ++newton) {
    double score = information = peak = 0;
    for (int row = 0; row < rows; ++row) {
      const double p = 1 / (1 + std::exp(-mode * x[row]));
      score += (y[row] - p) * x[row];
      information += p * (1 - p) * x[row] * x[row];
      peak += std::log(y[row] > 0 ? p : 1 - p);
    }
    mode += score / information;
  }
  const Fit found = fit(Table().add("y", y).add("x", x), {"y ~ 0 + x", Family::logistic, {"flat"}},
                        {.chains = 128, .draws = 24, .seed = 1, .backend = Backend::cpu});
  EXPECT_EQ(found.run().precision, Precision::float32);
  EXPECT_TRUE(converges_to(found, {{"x", mode, 1 / std::sqrt(information)}}));
  EXPECT_NEAR(found.trace().statistics["log_density"].values[0], peak - 5, 5.01)
      << "the files have all of it";
}

TEST(LargeData, PrecisionOfAMillionRows) {
  expect_auto_copes_and_single_warns(
      1'000'000, 1, {.chains = 128, .draws = 24, .warmup = 60, .seed = 1, .backend = Backend::cpu});
}

TEST_P(RegressionPrecision, IsSingleWhereThatDoesNoHarm) {
  const Fit found =
      fit(small_table(), {"y ~ x"}, {.chains = 32, .draws = 5, .seed = 1, .backend = GetParam()});
  EXPECT_EQ(found.run().precision, Precision::float32);
  EXPECT_LT(found.run().rounding_noise, 1e-4);
}

}  // namespace
}  // namespace mc::test
