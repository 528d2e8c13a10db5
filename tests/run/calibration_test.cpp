// Over many seeds, the reported standard errors are the real ones, and good runs are seldom flagged.
#include <gtest/gtest.h>

#include <cmath>

#include "run/known_target.hpp"
#include "support/posterior.hpp"

namespace mc::test {
namespace {

// Of the log of a standard exponential.
constexpr double exact_mean = -0.57721566490153286;
const double exact_sd = detail::math::pi / std::sqrt(6);

struct Calibration {
  double mean_ratio, sd_ratio;  ///< real error over reported error
  int flagged;
};

Calibration calibrate(Options options, int seeds) {
  double real[2] = {};
  double reported[2] = {};
  int flagged = 0;
  options.backend = Backend::cpu;
  options.threads = 1;
  options.keep = 20;
  for (int seed = 1; seed <= seeds; ++seed) {
    options.seed = seed;
    const Fit fit = detail::run(program_of({.dimension = 4, .is_skewed = true}), options);
    flagged += fit.converged() ? 0 : 1;
    for (const Estimate& estimate : fit.summary().rows) {
      real[0] += std::pow(estimate.mean - exact_mean, 2), reported[0] += std::pow(estimate.mcse_mean, 2);
      real[1] += std::pow(estimate.sd - exact_sd, 2), reported[1] += std::pow(estimate.mcse_sd, 2);
    }
  }
  return {std::sqrt(real[0] / reported[0]), std::sqrt(real[1] / reported[1]), flagged};
}

void expect_calibrated(const Options& options) {
  constexpr int seeds = 300;
  const Calibration found = calibrate(options, seeds);
  // The root of a mean of n squared normals has the standard error 1 / sqrt(2 n).
  const double tolerance = allowed_errors / std::sqrt(2 * 4 * seeds);
  EXPECT_NEAR(found.mean_ratio, 1, tolerance);
  EXPECT_NEAR(found.sd_ratio, 1, tolerance);
  EXPECT_LE(found.flagged, seeds / 100);
}

TEST(Calibration, OfTheDefaults) { expect_calibrated({}); }
TEST(Calibration, OfManyShortChains) { expect_calibrated({.chains = 4096, .draws = 10}); }
TEST(Calibration, OfFourLongChains) { expect_calibrated({.chains = 4, .draws = 2000}); }
TEST(Calibration, OfTheRandomWalk) {
  expect_calibrated({.chains = 500, .draws = 200, .move = Move::random_walk});
}

TEST(Calibration, ShowsAWrongSampler) {
  const Fit fit = detail::run(program_of({.is_skewed = true, .skips_decision = true}),
                              {.chains = 4096, .draws = 400, .seed = 1, .backend = Backend::cpu});
  // Now and then a chain flies off. The errors are then too wide to show the bias, and the verdict fails.
  EXPECT_FALSE(converges_to(fit, {{"x1", exact_mean, exact_sd}}));
}

}  // namespace
}  // namespace mc::test
