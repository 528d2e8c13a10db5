// Over many seeds, the intervals of runs that stop on precision cover the answer as often as they claim.
#include <gtest/gtest.h>

#include <cmath>

#include "run/known_target.hpp"
#include "support/posterior.hpp"

namespace mc::test {
namespace {

/// Of the log of a standard exponential. With one variable, the one that is tested also ends the run.
constexpr double skewed_mean = -0.57721566490153286;
/// Student's 97.5% points, for the degrees of freedom that docs/methods.md gives.
constexpr double student_63 = 1.9983, student_31 = 2.0395;

Fit run_skewed(Options options, int seed) {
  options.seed = seed, options.threads = 1, options.keep = options.keep.value_or(20);
  options.backend = Backend::cpu, options.precision = Precision::float64, options.move = Move::random_walk;
  return detail::run(program_of({.dimension = 1, .is_skewed = true}), options);
}

/// How many standard errors the share of intervals that cover falls short of 95%.
double shortfall(int covered, int seeds) { return (0.95 * seeds - covered) / std::sqrt(0.95 * 0.05 * seeds); }

double shortfall_of(const Options& options, double multiplier, int seeds) {
  int covered = 0;
  for (int seed = 1; seed <= seeds; ++seed) {
    const Estimate found = run_skewed(options, seed).summary()["x1"];
    covered += std::abs(found.mean - skewed_mean) <= multiplier * found.mcse_mean ? 1 : 0;
  }
  return shortfall(covered, seeds);
}

void expect_nominal_coverage(int seeds) {
  EXPECT_NEAR(shortfall_of({.chains = 1, .until_mcse = 0.06}, student_63, seeds), 0, allowed_errors);
  EXPECT_NEAR(shortfall_of({.chains = 4, .until_ess = 400}, student_63, seeds), 0, allowed_errors);
  EXPECT_NEAR(shortfall_of({.chains = 32, .until_mcse = 0.03}, student_31, seeds), 0, allowed_errors);
}

constexpr int few_seeds = 300;

TEST(Coverage, IsNominal) { expect_nominal_coverage(few_seeds); }
TEST(Coverage, SlowIsNominalOverMoreSeeds) { expect_nominal_coverage(2500); }

TEST(Coverage, IsLostByStoppingAtTheFirstSmallError) {
  constexpr int batch = 50;
  int covered = 0;
  for (int seed = 1; seed <= few_seeds; ++seed) {
    const Fit fit = run_skewed({.chains = 1, .draws = 60 * batch, .warmup = 60, .keep = keep_all}, seed);
    double sum = 0;
    double squares = 0;
    double error = HUGE_VAL;
    int count = 0;
    while (count < 60 && (count < 2 || error > 0.1)) {
      double mean = 0;
      for (const double x : fit.draws()[0].values.subspan(batch * count++, batch)) mean += x / batch;
      sum += mean, squares += mean * mean;
      error = std::sqrt((squares - sum * sum / count) / (count - 1) / count);
    }
    covered += std::abs(sum / count - skewed_mean) <= student_31 * error ? 1 : 0;
  }
  EXPECT_GT(shortfall(covered, few_seeds), allowed_errors);
}

}  // namespace
}  // namespace mc::test
