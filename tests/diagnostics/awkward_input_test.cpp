// What is undefined is NaN, and a name that is not there is an InputError.
#include <gmock/gmock.h>

#include <limits>
#include <manychain/diagnostics.hpp>
#include <manychain/error.hpp>

#include "diagnostics/samples.hpp"
#include "diagnostics/stored.hpp"

namespace mc::test {
namespace {

/// Every diagnostic that needs the draws to vary.
std::vector<double> diagnostics_of(Series series) {
  Estimate stored;
  stored.rhat = stored.ess_bulk = stored.ess_tail = 1;
  detail::fill_from_stored(series, stored);
  return {rhat(series),
          rhat_split(series),
          rhat_classical(series),
          rhat_nested(series, 2),
          gelman_rubin(series).psrf,
          gelman_rubin(series).psrf_upper,
          multivariate_psrf({&series, 1}).psrf,
          ess_bulk(series),
          ess_tail(series),
          ess_mean(series),
          mcse_mean(series),
          mcse_sd(series),
          mcse_quantile(series, 0.5),
          batch_means(series).correlation,
          inefficiency(series),
          mcse_spectral(series),
          autocorrelation(series, 1),
          suggested_burn_in(series),
          raftery_lewis(series, {.quantile = 0.5, .accuracy = 0.4}).total,
          kernel_density(series, std::vector{0.0}).front(),
          stored.rhat,
          stored.ess_bulk,
          stored.ess_tail};
}

bool all_undefined(Series series) {
  const std::vector<double> results = diagnostics_of(series);
  return std::all_of(results.begin(), results.end(), [](double result) { return std::isnan(result); });
}

TEST(AwkwardInput, ShortChainsGiveWhatTheyCan) {
  for (const std::size_t chains : {1, 2, 3, 64}) {
    for (std::size_t draws = 0; draws < 10; ++draws) {
      SCOPED_TRACE(testing::Message() << chains << " chains of " << draws);
      const std::vector<double> values = autoregression(chains, draws, 0);
      const Series series{values, chains};
      for (const double result : diagnostics_of(series)) EXPECT_FALSE(result < -2 || std::isinf(result));
      EXPECT_EQ(std::isfinite(quantile(series, 0.5)), draws >= 1);
      EXPECT_EQ(std::isfinite(rhat(series)), draws >= 4);
      EXPECT_EQ(std::isfinite(ess_bulk(series)), draws >= 6);
      EXPECT_EQ(std::isfinite(gelman_rubin(series).psrf), chains >= 2 && draws >= 2);
      EXPECT_EQ(std::isfinite(batch_means(series).mcse), values.size() >= 2);
    }
  }
}

TEST(AwkwardInput, OneDrawAChainStillHasQuantiles) {
  const std::vector<double> values{3, 1, 2};
  Estimate estimate;
  detail::fill_from_stored({values, 3}, estimate);
  EXPECT_DOUBLE_EQ(estimate.q5, 1.1);
  EXPECT_EQ(estimate.median, 2);
  EXPECT_DOUBLE_EQ(estimate.q95, 2.9);
  EXPECT_TRUE(std::isnan(estimate.rhat));
}

TEST(AwkwardInput, AConstantThatRoundsHasNoDiagnostics) {
  const std::vector<double> values(4 * 21, 0.1);
  EXPECT_TRUE(all_undefined({values, 4}));
  EXPECT_EQ(quantile({values, 4}, 0.05), 0.1);
}

TEST(AwkwardInput, OneValueThatIsNotFiniteSpoilsAll) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  for (const double bad : {Estimate::undefined, infinity, -infinity}) {
    std::vector<double> values = autoregression(4, 21, 0);
    values[10] = bad;  // the draw that splitting drops
    EXPECT_TRUE(all_undefined({values, 4})) << bad;
    EXPECT_TRUE(std::isnan(quantile({values, 4}, 0.5))) << bad;
  }
}

TEST(AwkwardInput, ImpossibleShapesAndArguments) {
  const std::vector<double> values = autoregression(1, 100, 0);
  EXPECT_TRUE(all_undefined({values, 0}));
  EXPECT_TRUE(all_undefined({values, 3}));
  for (const double probability : {-0.1, 1.1, Estimate::undefined}) {
    EXPECT_TRUE(std::isnan(quantile({values}, probability)));
    EXPECT_TRUE(std::isnan(mcse_quantile({values}, probability)));
  }
  for (const std::size_t size : {0, 51, 101}) {
    EXPECT_TRUE(std::isnan(batch_means({values}, size).mcse));
  }
}

TEST(AwkwardInput, ChainsStuckApartAreFarFromConverged) {
  std::vector<double> values;
  for (const double level : {0.1, 0.7, 2.3, 9.0}) values.insert(values.end(), 20, level);
  EXPECT_GT(rhat({values, 4}), 100);
  EXPECT_GT(gelman_rubin({values, 4}).psrf, 100);
  EXPECT_LT(ess_bulk({values, 4}), 8);
}

TEST(AwkwardInput, MultivariatePsrfOfCollinearOrMismatchedVariables) {
  const std::vector<double> values = autoregression(4, 50, 0);
  std::vector<double> multiple = values;
  for (double& value : multiple) value *= 0.3;
  EXPECT_TRUE(std::isnan(multivariate_psrf({}).psrf));
  EXPECT_TRUE(std::isnan(multivariate_psrf(std::vector<Series>{{values, 4}, {multiple, 4}}).psrf));
  EXPECT_THROW(multivariate_psrf(std::vector<Series>{{values, 4}, {values, 2}}), InputError);
}

TEST(Lookup, FindsAVariableOrListsThoseThatExist) {
  const Draws draws{{"a", "b"}, 2, 1, {1, 2, 3, 4}};
  EXPECT_EQ(draws["b"].chain(1)[0], 4);
  EXPECT_THAT([&] { return draws["c"]; },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("'c'; the variables are a, b")));
  const Summary summary{{{.variable = "a", .mean = 1}, {.variable = "b", .mean = 2}}};
  EXPECT_EQ(summary["b"].mean, 2);
  EXPECT_THROW(summary["c"], InputError);
}

}  // namespace
}  // namespace mc::test
