// The diagnostics on cases that can be worked by hand, or whose answer theory gives.
#include <gmock/gmock.h>

#include <algorithm>
#include <manychain/diagnostics.hpp>
#include <thread>

#include "diagnostics/autocovariance.hpp"
#include "diagnostics/samples.hpp"
#include "diagnostics/stored.hpp"

namespace mc::test {
namespace {

TEST(Quantile, InterpolatesBetweenOrderStatistics) {
  const std::vector<double> values{40, 10, 30, 20, 100};
  EXPECT_EQ(quantile({values}, 0), 10);
  EXPECT_EQ(quantile({values}, 0.5), 30);
  EXPECT_EQ(quantile({values}, 0.875), 70);
  EXPECT_EQ(quantile({values}, 1), 100);
}

TEST(Quantile, OrdersValuesWhoseSampledRangeIsEmptyOrOverflows) {
  // Of 257 values, every third is sampled for the range.
  for (const double extreme : {0.0, 5e-324, 1.7e308}) {
    std::vector<double> values = autoregression(1, 257, 0);
    for (std::size_t i = 0; i < values.size(); i += 3) values[i] = i % 2 == 0 ? extreme : -extreme;
    std::vector<double> sorted = values;
    std::sort(sorted.begin(), sorted.end());
    for (int rank = 0; rank <= 256; ++rank) {
      ASSERT_EQ(quantile({values}, rank / 256.0), sorted[rank]) << extreme;
    }
  }
}

TEST(NestedRhat, OneDrawAChain) {
  // Superchains {1, 3} and {4, 8}: means 2 and 6, so B = 8; variances 2 and 8, so W = 5.
  const std::vector<double> values{1, 4, 3, 8};
  EXPECT_DOUBLE_EQ(rhat_nested({values, 4}, 2), std::sqrt(1 + 8.0 / 5));
}

TEST(NestedRhat, AddsTheVarianceWithinChains) {
  // The same chain means, now with variances 2, 2, 8 and 0: W = 5 + 3.
  std::vector<double> values{0, 2, 3, 5, 1, 5, 8, 8};
  EXPECT_DOUBLE_EQ(rhat_nested({values, 4}, 2), std::sqrt(2.0));
  for (double& value : values) value += 1e15;
  EXPECT_DOUBLE_EQ(rhat_nested({values, 4}, 2), std::sqrt(2.0));
}

TEST(NestedRhat, OneChainASuperchain) {
  const std::vector<double> values{0, 2, 3, 5};
  EXPECT_DOUBLE_EQ(rhat_nested({values, 2}, 2), std::sqrt(1 + 4.5 / 2));
}

TEST(NestedRhat, UnequalSuperchains) {
  // {1, 3, 5} and {4, 8}: B = 4.5 and W = (4 + 8) / 2.
  const std::vector<double> values{1, 4, 3, 8, 5};
  EXPECT_DOUBLE_EQ(rhat_nested({values, 5}, 2), std::sqrt(1 + 4.5 / 6));
  // {1, 3} and {4}: B = 2, and only the first has a variance.
  EXPECT_DOUBLE_EQ(rhat_nested({std::span(values).first(3), 3}, 2), std::sqrt(2.0));
}

TEST(NestedRhat, NeedsTwoSuperchainsWithSomethingToCompareWithin) {
  const std::vector<double> values{1, 4, 3, 8};
  for (const std::size_t superchains : {0, 1, 4, 5}) {
    EXPECT_TRUE(std::isnan(rhat_nested({values, 4}, superchains))) << superchains;
  }
}

TEST(Autocovariance, EqualsItsDefinitionBeforeAndAfterTheSwitchToTheTransform) {
  const std::vector<double> values = autoregression(3, 700, 0.99);
  const detail::CentredChains chains(detail::shifted({values, 3}, detail::Split::no));
  detail::Autocovariance autocovariance(chains);
  for (std::size_t lag = 0; lag < 700; ++lag) {
    double sum = 0;
    for (std::size_t i = 3 * lag; i < values.size(); ++i) {
      sum += chains.values[i] * chains.values[i - 3 * lag];
    }
    ASSERT_NEAR(autocovariance(lag), sum / 2100, 1e-13) << lag;
  }
}

TEST(Ess, MatchesTheoryForStickyChains) {
  const std::vector<double> values = autoregression(4, 250'000, 0.99);
  EXPECT_THAT(ess_mean({values, 4}), close_to(1e6 * 0.01 / 1.99, 0.15));
}

TEST(BatchMeans, GrowsTheBatchesUntilTheyAreUncorrelated) {
  const std::vector<double> values = autoregression(4, 100'000, 0.9);
  const BatchMeans result = batch_means({values, 4});
  EXPECT_LT(result.correlation, 0.05);
  EXPECT_GE(batch_means({values, 4}, result.batch_size / 2).correlation, 0.05);
  EXPECT_THAT(result.mcse, close_to(std::sqrt(19 / 4e5), 0.1));
}

TEST(BatchMeans, TakesWholeChainsWhenTheyAreManyAndShort) {
  const std::vector<double> values = autoregression(4096, 25, 0.9999);
  const BatchMeans result = batch_means({values, 4096});
  EXPECT_EQ(result.batch_size, 25U);
  EXPECT_THAT(result.mcse, close_to(1.0 / 64, 0.05));
}

TEST(BatchMeans, ReportsTheCorrelationLeftWhenTheDrawsRunOut) {
  const std::vector<double> values = autoregression(1, 400, 0.999);
  const BatchMeans result = batch_means({values});
  EXPECT_EQ(result.batch_size, 16U);
  EXPECT_GT(result.correlation, 0.05);
}

TEST(MultivariatePsrf, CopesWithEqualEigenvalues) {
  // Four chains about (+-1, +-1), each visiting its four neighbours: B = 4/3 I and W = 2/3 I.
  const std::vector<double> x{2, 0, 1, 1, 2, 0, 1, 1, 0, -2, -1, -1, 0, -2, -1, -1};
  const std::vector<double> y{1, 1, 2, 0, -1, -1, 0, -2, 1, 1, 2, 0, -1, -1, 0, -2};
  const std::vector<Series> variables{{x, 4}, {y, 4}};
  EXPECT_NEAR(multivariate_psrf(variables).largest_eigenvalue, 2, 1e-13);
}

TEST(FillFromStored, GivesTheSameOnThreadsThatCompeteForTheTableOfScores) {
  constexpr std::size_t threads = 4;
  const std::vector<double> values = autoregression(64, 40, 0.5);
  const auto series = [&](std::size_t i) { return Series{std::span(values).first((61 + i) * 40), 61 + i}; };
  std::vector<Estimate> estimates(threads);
  {
    std::vector<std::jthread> workers;
    workers.reserve(threads);
    for (std::size_t i = 0; i < threads; ++i) {
      workers.emplace_back([&, i] {
        for (int repeat = 0; repeat < 50; ++repeat) detail::fill_from_stored(series(i), estimates[i]);
      });
    }
  }
  for (std::size_t i = 0; i < threads; ++i) {
    EXPECT_EQ(estimates[i].median, quantile(series(i), 0.5));
    EXPECT_EQ(estimates[i].q95, quantile(series(i), 0.95));
    EXPECT_EQ(estimates[i].rhat, rhat(series(i)));
    EXPECT_EQ(estimates[i].ess_bulk, ess_bulk(series(i)));
  }
}

}  // namespace
}  // namespace mc::test
