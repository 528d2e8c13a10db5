// The sums that stream from the device equal those of the stored draws, and how the work is split or
// how many draws are stored changes no bit.
#include <gtest/gtest.h>

#include <cmath>

#include <manychain/diagnostics.hpp>

#include "run/known_target.hpp"
#include "support/backends.hpp"
#include "support/posterior.hpp"

namespace mc::test {
namespace {

void expect_sums_of_stored_draws(const Fit& fit, double center) {
  for (const Estimate& estimate : fit.summary().rows) {
    const Series series = fit.draws()[estimate.variable];
    ASSERT_EQ(series.values.size(), static_cast<std::size_t>(fit.run().chains * fit.run().draws));
    long double sum = 0;
    long double squares = 0;
    for (const double value : series.values) sum += value - center;
    const long double mean = sum / series.values.size();
    for (const double value : series.values) squares += (value - center - mean) * (value - center - mean);
    const double sd = std::sqrt(static_cast<double>(squares / (series.values.size() - 1)));
    EXPECT_NEAR(estimate.mean, static_cast<double>(center + mean), 1e-12 * sd + 2e-16 * center);
    EXPECT_NEAR(estimate.sd, sd, 1e-10 * sd);
    EXPECT_NEAR(estimate.rhat_nested, rhat_nested(series, fit.run().superchains), 1e-7);
    EXPECT_NEAR(estimate.rhat_classical, rhat_classical(series), 1e-7);
  }
}

ON_EACH_BACKEND(Sums);

TEST_P(Sums, EqualThoseOfTheStoredDraws) {
  for (const Precision precision : both_precisions) {
    expect_sums_of_stored_draws(detail::run(program_of({}), {.chains = 333,
                                                             .draws = 41,
                                                             .seed = 1,
                                                             .backend = GetParam(),
                                                             .precision = precision,
                                                             .keep = keep_all}),
                                0);
  }
}

TEST_P(Sums, KeepTheirDigitsAtAMeanOf1e8) {
  const Fit fit = detail::run(program_of({.center = 1e8, .sd = 0.01}),
                              {.chains = 512, .seed = 1, .backend = GetParam(), .keep = keep_all});
  EXPECT_EQ(fit.run().precision, Precision::float64);
  EXPECT_TRUE(converges_to(fit, {{"x1", 1e8, 0.01}, {"x3", 1e8, 0.01}}));
  expect_sums_of_stored_draws(fit, 1e8);
}

TEST_P(Sums, ThinnedDrawsAreASubsetAndChangeNoMean) {
  // With no length set, the store has to thin as it goes.
  for (const std::optional<std::int64_t> draws :
       {std::optional<std::int64_t>(), std::optional<std::int64_t>(130)}) {
    Options options{.chains = 64, .draws = draws, .seed = 2, .backend = GetParam(), .keep = keep_all};
    const Fit all = detail::run(program_of({}), options);
    options.keep = 500;
    const Fit some = detail::run(program_of({}), options);
    EXPECT_EQ(some.summary()["x2"].mean, all.summary()["x2"].mean);
    EXPECT_GT(some.run().thin, 1);
    const Series kept = some.draws()["x2"];
    EXPECT_LE(kept.values.size(), 500U);
    EXPECT_GE(kept.values.size(), 250U);
    for (std::size_t chain = 0; chain < kept.chains; ++chain) {
      for (std::size_t draw = 0; draw < kept.draws(); ++draw) {
        ASSERT_EQ(kept.chain(chain)[draw], all.draws()["x2"].chain(chain)[draw * some.run().thin]);
      }
    }
  }
}

TEST(OneSeed, GivesTheSameBitsOnAnyNumberOfThreads) {
  for (const std::int64_t chains : {1, 33, 777}) {
    for (const Move move : both_moves) {
      Options options{.chains = chains, .seed = 3, .backend = Backend::cpu, .move = move, .threads = 1};
      const Fit alone = detail::run(program_of({}), options);
      EXPECT_TRUE(converges_to(alone, {{"x1", 0, 1}, {"x3", 0, 1}})) << chains;
      for (const int threads : {2, 3}) {
        options.threads = threads;
        const Fit shared = detail::run(program_of({}), options);
        EXPECT_EQ(shared.draws().values, alone.draws().values);
        EXPECT_EQ(shared.summary()["x2"].sd, alone.summary()["x2"].sd);
        EXPECT_EQ(shared.summary()["x2"].mcse_mean, alone.summary()["x2"].mcse_mean);
        EXPECT_EQ(shared.run().acceptance, alone.run().acceptance);
      }
    }
  }
}

TEST(Lengths, AreHonouredExactly) {
  for (const std::int64_t warmup : {0, 1, 7, 200}) {
    for (const std::int64_t draws : {1, 3, 50}) {
      const Fit fit =
          detail::run(program_of({}),
                      {.chains = 5, .draws = draws, .warmup = warmup, .seed = 1, .backend = Backend::cpu});
      EXPECT_EQ(fit.run().warmup, warmup);
      EXPECT_EQ(fit.draws()["x1"].values.size(), static_cast<std::size_t>(5 * draws));
      EXPECT_FALSE(fit.converged()) << "at most 250 draws";
    }
  }
}

}  // namespace
}  // namespace mc::test
