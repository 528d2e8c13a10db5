// Expectations, densities, errors and the burn-in, against exact answers.
#include <gmock/gmock.h>

#include <manychain/diagnostics.hpp>
#include <manychain/error.hpp>
#include <numbers>
#include <numeric>
#include <random>

#include "diagnostics/samples.hpp"

namespace mc::test {
namespace {

TEST(Expectation, OfAFunctionOfTwoVariables) {
  Draws draws{{"x", "y"}, 4, 2000, autoregression(8, 2000, 0.5)};
  for (std::size_t i = 8000; i < 16000; ++i) draws.values[i] += 1;
  const std::size_t x = draws.index_of("x"), y = draws.index_of("y");
  const Estimate below = expectation(draws, [&](auto draw) { return draw[x] < draw[y] ? 1.0 : 0.0; });
  EXPECT_NEAR(below.mean, std::erfc(-0.5) / 2, 4 * below.mcse_mean);
  EXPECT_LT(below.mcse_mean, 0.01);
  EXPECT_EQ(below.status, "ok");
}

TEST(PriorBesidePosterior, PairsRowsByName) {
  const Draws prior{{"a", "b"}, 1, 3, {1, 2, 3, 10, 20, 60}};
  const auto pairs = prior_beside_posterior(prior, {{{.variable = "b", .mean = 7}, {.variable = "c"}}});
  ASSERT_EQ(pairs.size(), 1);
  EXPECT_EQ(pairs[0].prior.mean, 30);
  EXPECT_EQ(pairs[0].prior.median, 20);
  EXPECT_EQ(pairs[0].posterior.mean, 7);
}

TEST(KernelDensity, OfTheTruncatedNormal) {
  // Means 0.5, 1 and 1.5, with correlations of 0.7, in the positive orthant.
  std::mt19937_64 generator(1);
  std::normal_distribution<double> normal;
  std::vector<double> firsts;
  while (firsts.size() < 100000) {
    const double shared = std::sqrt(0.7) * normal(generator);
    const auto coordinate = [&](double mean) { return mean + shared + std::sqrt(0.3) * normal(generator); };
    const double first = coordinate(0.5);
    if (first > 0 && coordinate(1) > 0 && coordinate(1.5) > 0) firsts.push_back(first);
  }
  constexpr double exact = 0.524647;
  const double bandwidth = 0.9 * 0.697647 * std::pow(1e5, -0.2);
  const double error = std::sqrt(exact / (2 * std::sqrt(std::numbers::pi) * 1e5 * bandwidth));
  EXPECT_NEAR(kernel_density({firsts}, std::vector{1.0})[0], exact, 4 * error);
  EXPECT_GT(std::abs(kernel_density({firsts}, std::vector{1.0}, 0.5)[0] - exact), 4 * error);
}

TEST(KernelDensity, TakesSilvermansBandwidth) {
  // The quartiles are 1 and 3, and the sd is more than their distance over 1.34.
  const std::vector<double> values{0, 1, 2, 3, 50};
  const double bandwidth = 0.9 * 2 / 1.34 * std::pow(5, -0.2);
  EXPECT_THAT(kernel_density({values}, std::vector{50.0})[0],
              close_to(0.2 / std::sqrt(2 * std::numbers::pi) / bandwidth, 1e-12));
}

TEST(Autocorrelation, OfOneChainIsRsAcf) {
  const std::vector<double> values{1, 2, 3, 4, 5};
  EXPECT_DOUBLE_EQ(autocorrelation({values}, 0), 1);
  EXPECT_DOUBLE_EQ(autocorrelation({values}, 1), 0.4);
  EXPECT_DOUBLE_EQ(autocorrelation({values}, 4), -0.4);
  EXPECT_TRUE(std::isnan(autocorrelation({values}, 5)));
}

TEST(Autocorrelation, OfManyShortChainsIsUnbiased) {
  // Even one pair a chain would have an error under 1 / sqrt(chains). R's divisor would give 0.17.
  EXPECT_NEAR(autocorrelation({autoregression(4000, 20, 0.9), 4000}, 10), std::pow(0.9, 10),
              4 / std::sqrt(4000));
}

TEST(StandardErrors, OfAnAutoregressionInThreeWays) {
  const std::vector<double> values = autoregression(4, 25000, 0.6);
  const Series series{values, 4};
  // The inefficiency is (1 + rho) / (1 - rho). The batches number 1500 or more, which gives their error to
  // 2%.
  const double exact = std::sqrt(4 / 1e5);
  EXPECT_THAT(inefficiency(series), close_to(4, 0.16));
  for (const double error : {mcse_mean(series), mcse_spectral(series), batch_means(series).mcse}) {
    EXPECT_THAT(error, close_to(exact, 0.08));
  }
}

TEST(PooledGeweke, IsStandardNormalUntilTheStartIsOff) {
  for (const auto& [chains, draws] : {std::pair<std::size_t, std::size_t>{2, 1000}, {100, 20}}) {
    constexpr unsigned runs = 100;
    double squares = 0;
    for (unsigned seed = 1; seed <= runs; ++seed) {
      squares += std::pow(geweke_pooled({autoregression(chains, draws, 0.3, seed), chains}), 2);
    }
    EXPECT_NEAR(squares / runs, 1, 4 * std::sqrt(2.0 / runs)) << chains;
    std::vector<double> values = autoregression(chains, draws, 0.3);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] += i % draws < draws / 10 ? 1.5 : 0;
    EXPECT_GT(geweke_pooled({values, chains}), 5) << chains;
  }
}

TEST(PooledRafteryLewis, NeedsTheMinimumForIndependentDraws) {
  // Both transition rates are 1/2 with an error of 0.0036, and the total goes as (2 - sum) / sum.
  const std::vector<double> values = autoregression(2000, 20, 0);
  EXPECT_NEAR(raftery_lewis({values, 2000}, {.quantile = 0.5, .accuracy = 0.01}).dependence, 1, 0.04);
  EXPECT_TRUE(std::isnan(raftery_lewis({values, 2000}, {.quantile = 0.5, .accuracy = 0.001}).total));
  EXPECT_THROW(raftery_lewis({values, 2000}, {.quantile = 1}), InputError);
}

TEST(RunningQuantile, PoolsTheStartsOfTheChains) {
  const std::vector<double> values{1, 2, 100, 3, 4, 200};
  EXPECT_EQ(running_quantile({values, 2}, 0.5, 1), 2);
  EXPECT_EQ(running_quantile({values, 2}, 0.5, 2), 2.5);
  EXPECT_EQ(running_quantile({values, 2}, 1, 3), 200);
  EXPECT_TRUE(std::isnan(running_quantile({values, 2}, 0.5, 4)));
}

TEST(SuggestedBurnIn, FindsTheEndOfATransient) {
  for (const std::size_t chains : {1, 4, 100}) {
    std::vector<double> values = autoregression(chains, 400, 0.3);
    EXPECT_EQ(suggested_burn_in({values, chains}), 0) << chains;
    // Starts on both sides. The offset is 2 sds at draw 32, and a hundredth of one at draw 138.
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] += (i / 400 % 2 == 0 ? 10 : -10) * std::exp(-static_cast<double>(i % 400) / 20);
    }
    EXPECT_THAT(suggested_burn_in({values, chains}), testing::AllOf(testing::Ge(25), testing::Le(138)))
        << chains;
  }
  std::vector<double> ramp(100);
  std::iota(ramp.begin(), ramp.end(), 1);
  EXPECT_TRUE(std::isnan(suggested_burn_in({ramp})));
  EXPECT_TRUE(std::isnan(mcse_spectral({ramp})));
}

}  // namespace
}  // namespace mc::test
