// What a run records beside its draws.
#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <numeric>
#include <set>

#include <manychain/diagnostics.hpp>

#include "regression/small_data.hpp"
#include "run/known_target.hpp"
#include "run/prior_target.hpp"
#include "support/backends.hpp"
#include "support/posterior.hpp"

namespace mc::test {
namespace {

double total_of(std::span<const double> values) { return std::accumulate(values.begin(), values.end(), 0.0); }

const Regression counts{"y ~ x", Family::poisson, {"Intercept=normal(1, 2)", "x=cauchy(0, 0.5)"}};

double log_density_of_counts(const Table& table, double intercept, double slope) {
  double total = log_normal(intercept, 1, 2) + log_student(slope, 1, 0, 0.5);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const double predictor = intercept + slope * table.column("x").values[row];
    total += row_likelihood(Family::poisson, table.column("y").values[row], 0, predictor, {});
  }
  return total;
}

std::vector<std::optional<Tempering>> all_schemes() {
  return {std::nullopt, Tempering{.rungs = 5}, Tempering{.rungs = 5, .simulated = true}};
}

ON_EACH_BACKEND(Statistics);

TEST_P(Statistics, BelongToTheStoredDraws) {
  const Table table = small_table();
  for (const auto& tempering : all_schemes()) {
    const Fit found = fit(
        table, counts,
        {.chains = 37, .draws = 6, .warmup = 52, .seed = 1, .backend = GetParam(), .tempering = tempering});
    const Draws& statistics = found.trace().statistics;
    ASSERT_EQ(statistics["log_density"].values.size(), 37 * 6);
    for (std::size_t k = 0; k < 37 * 6; ++k) {
      ASSERT_NEAR(statistics["log_density"].values[k],
                  log_density_of_counts(table, found.draws()[0].values[k], found.draws()[1].values[k]), 1e-3);
    }
    EXPECT_NEAR(total_of(statistics["acceptance"].values) / (37 * 6), found.run().acceptance, 1e-9);
  }
}

TEST_P(Statistics, KeepEveryDivergenceThroughThinning) {
  // Chain 7 diverges in every tenth iteration. An unreachable goal makes the store thin as it goes.
  Options options{
      .chains = 9, .draws = 160, .warmup = 40, .seed = 1, .backend = GetParam(), .keep = keep_all};
  const Fit whole = detail::run(program_of({.poisoned_chain = 7}), options);
  const Draws& all = whole.trace().statistics;
  EXPECT_EQ(total_of(all["diverged"].chain(7)), 16);
  EXPECT_EQ(total_of(all["diverged"].values), whole.run().divergences);
  options.keep = 9 * 20;
  for (const std::optional<double> limit : {std::optional<double>(), {1e6}}) {
    options.max_seconds = limit;
    const Fit thinned = detail::run(program_of({.poisoned_chain = 7}), options);
    const Draws& some = thinned.trace().statistics;
    ASSERT_EQ(thinned.run().thin, 8);
    ASSERT_EQ(some.draws, 20);
    for (std::size_t draw = 1; draw < 20; ++draw) {
      const std::size_t first = 8 * draw - 7;
      EXPECT_EQ(some["log_density"].chain(7)[draw], all["log_density"].chain(7)[8 * draw]);
      EXPECT_NEAR(some["acceptance"].chain(7)[draw],
                  total_of(all["acceptance"].chain(7).subspan(first, 8)) / 8, 1e-12);
      EXPECT_EQ(some["diverged"].chain(7)[draw],
                total_of(all["diverged"].chain(7).subspan(first, draw < 19 ? 8 : 15)) > 0);
    }
  }
}

TEST(WarmupStages, ShowTheClimbAndStayFew) {
  for (const auto& tempering : {all_schemes()[0], all_schemes()[1]}) {
    const Fit found =
        fit(small_table(), counts,
            {.chains = 64, .warmup = 800, .seed = 1, .backend = Backend::cpu, .tempering = tempering});
    const auto& stages = found.trace().warmup;
    ASSERT_GT(stages.size(), 20);
    EXPECT_LE(stages.size(), 256);
    for (std::size_t k = 1; k < stages.size(); ++k) EXPECT_LT(stages[k - 1].iteration, stages[k].iteration);
    const Trace::Stage& last = stages.back();
    EXPECT_EQ(last.iteration, 600);
    EXPECT_LT(stages.front().log_density_q5, last.log_density_q5);
    // Near a normal in two dimensions, the log density is its peak less a unit exponential. The median of
    // 128 of those has the standard error 1 / sqrt(128).
    EXPECT_NEAR(last.log_density_median, quantile(found.trace().statistics["log_density"], 0.5),
                allowed_errors / std::sqrt(128));
    EXPECT_LT(last.log_density_q5, last.log_density_median);
    EXPECT_LT(last.log_density_median, last.log_density_q95);
  }
}

/// Arrivals at the coldest rung from the hottest.
int round_trips_of(const std::vector<int>& path, int hottest) {
  int trips = 0;
  bool is_descending = false;
  for (const int rung : path) {
    trips += is_descending && rung == 0 ? 1 : 0;
    is_descending = rung == hottest || (is_descending && rung > 0);
  }
  return trips;
}

TEST(ReplicaPaths, MakeTheRoundTripsThatTheRunCounts) {
  for (const bool simulated : {false, true}) {
    Options options{.chains = 1, .draws = simulated ? 150 : 900, .seed = 1, .backend = Backend::cpu};
    options.tempering = {.rungs = 4, .simulated = simulated};
    const Fit found = fit(small_table(), counts, options);
    // As steps away from the posterior.
    auto paths = found.trace().replica_paths;
    for (std::vector<int>& path : paths) {
      for (int& rung : path) rung = 3 - rung;
    }
    ASSERT_EQ(paths.size(), simulated ? 1 : 4);
    int trips = 0;
    for (const std::vector<int>& path : paths) {
      trips += round_trips_of(path, 3);
      for (std::size_t scan = 1; scan < path.size(); ++scan)
        ASSERT_LE(std::abs(path[scan] - path[scan - 1]), 1);
    }
    // Each replica may have been on its way down when recording began.
    EXPECT_GT(trips, 4);
    EXPECT_GE(found.run().tempering.value_or(TemperingResult()).round_trips, trips);
    EXPECT_LE(found.run().tempering.value_or(TemperingResult()).round_trips, trips + std::ssize(paths));
    if (simulated) {
      EXPECT_EQ(std::count(paths[0].begin(), paths[0].end(), 0), 150);
    } else {
      EXPECT_EQ((std::set{paths[0].at(899), paths[1][899], paths[2][899], paths[3][899]}),
                (std::set{0, 1, 2, 3}));
    }
    options.draws = 1200;
    EXPECT_EQ(fit(small_table(), counts, options).trace().replica_paths[0].size(), 1000);
  }
}

/// Compares the shares under five points with their probabilities. Successive draws may be correlated
/// enough to double the variance.
bool follows(Series draws, const std::function<double(double)>& cdf) {
  const auto count = static_cast<double>(draws.values.size());
  for (const double share : {0.05, 0.25, 0.5, 0.75, 0.95}) {
    const double error = std::sqrt(2 * share * (1 - share) / count);
    if (!(std::abs(cdf(quantile(draws, share)) - share) < allowed_errors * error)) return false;
  }
  return true;
}

auto normal_with(double mean, double sd) {
  return [=](double x) { return std::erfc((mean - x) / sd / std::sqrt(2)) / 2; };
}

ON_EACH_BACKEND(PriorDraws);

TEST_P(PriorDraws, FollowThePriorAndChangeNoOtherDraw) {
  for (const auto& tempering : all_schemes()) {
    Options options{
        .chains = 32, .draws = 5, .warmup = 52, .seed = 1, .backend = GetParam(), .tempering = tempering};
    const Fit without = fit(small_table(), counts, options);
    options.prior_draws = true;
    const Fit with = fit(small_table(), counts, options);
    EXPECT_TRUE(without.trace().prior.values.empty());
    EXPECT_EQ(with.draws().values, without.draws().values);
    EXPECT_EQ(with.run().evaluations.sampling, without.run().evaluations.sampling);
    const Draws& prior = with.trace().prior;
    ASSERT_EQ(prior.draws, 1024);
    EXPECT_TRUE(follows(prior["Intercept"], normal_with(1, 2)));
    EXPECT_FALSE(follows(prior["Intercept"], normal_with(1, 3)));
    EXPECT_TRUE(follows(prior["x"], [](double x) { return 0.5 + std::atan(x / 0.5) / std::numbers::pi; }));
  }
}

const Options with_prior{
    .seed = 1, .backend = Backend::cpu, .precision = Precision::float64, .prior_draws = true};

TEST(DependentPriorDraws, HaveTheMarginsAndNotTheTablesConditionals) {
  Options options = with_prior;
  options.draws = 1000;  // the prior gets a third of the run's evaluations
  const Fit found = detail::run(prior_program(DependentPrior::chained), options);
  ASSERT_FALSE(found.trace().prior.values.empty());
  EXPECT_TRUE(follows(found.trace().prior["x1"], normal_with(0, 1)));
  EXPECT_TRUE(follows(found.trace().prior["x2"], normal_with(0, std::sqrt(5))));
}

TEST(DependentPriorDraws, OfGroupEffectsAreDrawnNonCentred) {
  const Fit found =
      fit(small_table(), {"y ~ x + (1 | g)", Family::poisson, {"normal(1, 2)", "sd_g=exponential(2)"}},
          with_prior);
  ASSERT_FALSE(found.trace().prior.values.empty());
  EXPECT_TRUE(follows(found.trace().prior["Intercept"], normal_with(1, 2)));
  EXPECT_TRUE(follows(found.trace().prior["sd_g"], [](double x) { return -std::expm1(-2 * x); }));
}

TEST(DependentPriorDraws, AreLeftOutIfTheyDoNotMixOrThePriorIsImproper) {
  EXPECT_TRUE(detail::run(prior_program(DependentPrior::funnel), with_prior).trace().prior.values.empty());
  EXPECT_TRUE(
      fit(small_table(), {"y ~ x", Family::poisson, {"x=flat"}}, with_prior).trace().prior.values.empty());
}

}  // namespace
}  // namespace mc::test
