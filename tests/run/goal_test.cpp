// Runs that end on precision, on their draws or on the clock, and what they say if they fall short.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <chrono>
#include <cmath>
#include <numeric>
#include <thread>

#include <manychain/error.hpp>

#include "run/known_target.hpp"
#include "support/backends.hpp"
#include "support/posterior.hpp"

namespace mc::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

Fit run_on_cpu(Options options, const KnownTarget& target = {}) {
  options.backend = Backend::cpu;
  options.threads = 1;
  options.seed = options.seed.value_or(1);
  return detail::run(program_of(target), options);
}

double smallest_ess(const Fit& fit) {
  double least = HUGE_VAL;
  for (const Estimate& row : fit.summary().rows) least = std::min({least, row.ess_mean, row.ess_sd});
  return least;
}

double largest_mcse(const Fit& fit) {
  double most = 0;
  for (const Estimate& row : fit.summary().rows) most = std::max(most, row.mcse_mean);
  return most;
}

TEST(Goal, MustBeAPositiveNumber) {
  for (const double bad : {0.0, -1.0, HUGE_VAL, std::nan("")}) {
    for (const auto& each : {std::pair{"--until-ess", Options{.until_ess = bad}},
                             std::pair{"--until-mcse", Options{.until_mcse = bad}},
                             std::pair{"--max-seconds", Options{.max_seconds = bad}}}) {
      EXPECT_THAT([&] { run_on_cpu(each.second); },
                  testing::ThrowsMessage<InputError>(HasSubstr(each.first)));
    }
  }
}

TEST(Goal, IsMetWithoutMuchToSpare) {
  for (const std::int64_t chains : {1, 4, 64}) {
    const Fit by_ess = run_on_cpu({.chains = chains, .until_ess = 3000});
    EXPECT_TRUE(converges_to(by_ess, {{"x1", 0, 1}}));
    EXPECT_THAT(smallest_ess(by_ess), testing::AllOf(testing::Ge(3000), testing::Lt(9000)));
    EXPECT_EQ(by_ess.run().until_ess, 3000);
    const Fit by_mcse = run_on_cpu({.chains = chains, .until_mcse = 0.5}, {.sd = 100});
    EXPECT_TRUE(by_mcse.converged());
    EXPECT_THAT(largest_mcse(by_mcse), testing::AllOf(testing::Le(0.5), testing::Gt(0.25)));
  }
}

TEST(Goal, OfTwoKindsNeedsBoth) {
  EXPECT_GE(smallest_ess(run_on_cpu({.chains = 16, .until_ess = 30000, .until_mcse = 0.1})), 30000);
  EXPECT_LE(largest_mcse(run_on_cpu({.chains = 16, .until_ess = 500, .until_mcse = 0.004})), 0.004);
}

TEST(Goal, TooLowForAStandardErrorIsRaised) {
  const Fit fit = run_on_cpu({.chains = 2, .move = Move::random_walk, .until_ess = 10});
  EXPECT_TRUE(fit.converged()) << fit.verdict();
  EXPECT_GE(smallest_ess(fit), 1600);
  EXPECT_THAT(fit.run().notices, Contains(HasSubstr("went on past --until-ess 10")));
}

TEST(Goal, WithDrawsEndsAtWhicheverComesFirst) {
  const Fit met = run_on_cpu({.chains = 8, .draws = 1'000'000, .until_ess = 1000});
  EXPECT_TRUE(met.converged());
  EXPECT_LT(met.run().draws, 2000);
  EXPECT_EQ(met.run().stored_draws, met.run().draws);
  for (const std::int64_t draws : {1, 7, 333}) {
    const Fit cut = run_on_cpu({.chains = 8, .draws = draws, .until_ess = 1e6, .until_mcse = 1e-4});
    EXPECT_EQ(cut.run().draws, draws);
    EXPECT_THAT(cut.run().warnings, Contains(HasSubstr("short of --until-ess")));
    EXPECT_THAT(cut.run().warnings, Contains(HasSubstr("short of --until-mcse")));
  }
}

TEST(Goal, GoesPastTheUsualBoundUnlessItIsOutOfReach) {
  // The usual bound is 20,000 evaluations a chain.
  Options options{.chains = 1000, .move = Move::random_walk, .until_ess = 4e6};
  const Fit met = run_on_cpu(options, {.dimension = 1});
  EXPECT_GE(smallest_ess(met), 4e6);
  EXPECT_GT(met.run().draws, 20000);
  options.until_ess = 1e12;
  EXPECT_THAT(run_on_cpu(options, {.dimension = 1}).verdict(), HasSubstr("needs about"));
}

TEST(TimeLimit, ThatIsNotReachedChangesNoDraw) {
  for (const std::optional<std::int64_t> draws : {std::optional<std::int64_t>(), {45}}) {
    EXPECT_EQ(run_on_cpu({.draws = draws, .max_seconds = 1e6}).draws().values,
              run_on_cpu({.draws = draws}).draws().values);
  }
}

TEST(TimeLimit, InWarmUpLeavesOneDrawAndAWarning) {
  for (const std::optional<Tempering>& tempering : {std::optional<Tempering>(), {Tempering()}}) {
    const Fit fit = run_on_cpu({.warmup = 1'000'000'000, .max_seconds = 1e-9, .tempering = tempering});
    EXPECT_LE(fit.run().warmup, 2);
    EXPECT_EQ(fit.draws().draws, 1);
    EXPECT_THAT(fit.run().warnings.at(0), HasSubstr("ran out during warm-up"));
  }
}

/// A run without end, whose callback sleeps past the limit at its fourth call in sampling. The limit
/// only has to outlast a small warm-up: nothing here measures speed.
Fit run_into_limit(Options options, int& later_calls) {
  options.chains = 40, options.warmup = 60, options.keep = keep_all, options.max_seconds = 1;
  int calls = 0;
  options.progress = [&](const Progress& progress) {
    if (progress.phase == Phase::sampling && ++calls == 4)
      std::this_thread::sleep_for(std::chrono::seconds(1));
    return true;
  };
  Fit fit = run_on_cpu(options);
  later_calls = calls - 4;
  return fit;
}

TEST(TimeLimit, InSamplingEndsAtThatLaunchAndKeepsEveryDraw) {
  const Tempering simulated{.simulated = true};
  for (const std::optional<Tempering>& tempering : {std::optional<Tempering>(), {Tempering()}, {simulated}}) {
    int later_calls = 0;
    const Fit fit = run_into_limit({.draws = 1'000'000, .tempering = tempering}, later_calls);
    if (!tempering || !tempering->simulated) {
      EXPECT_EQ(later_calls, 0);
    }
    EXPECT_LE(fit.run().draws, 200);
    EXPECT_THAT(fit.run().notices, Contains(HasSubstr("short of --draws 1000000")));
    const auto values = fit.draws()["x1"].values;
    ASSERT_EQ(std::ssize(values), 40 * fit.run().draws);
    EXPECT_EQ(std::count(values.begin(), values.end(), 0.0), 0);
    EXPECT_NEAR(std::accumulate(values.begin(), values.end(), 0.0) / values.size(), fit.summary()["x1"].mean,
                1e-12);
  }
}

TEST(TimeLimit, ShortOfAPrecisionFailsTheVerdict) {
  int later_calls = 0;
  EXPECT_THAT(run_into_limit({.until_ess = 1e9}, later_calls).run().warnings,
              Contains(testing::AllOf(HasSubstr("reached --max-seconds 1 "), HasSubstr("--until-ess"))));
}

}  // namespace
}  // namespace mc::test
