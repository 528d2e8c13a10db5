// Necks across many coordinates, against the Kalman filter's answers.
#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "model/series_models.hpp"
#include "support/posterior.hpp"

namespace mc::test {
namespace {

using testing::HasSubstr;

/// An autoregression about a level that has a normal prior.
struct Process {
  double phi, sd, first_sd, level_sd = 0;

  std::vector<double> simulate(int length) const {
    std::mt19937_64 random(1);
    std::normal_distribution<double> normal;
    std::vector<double> y(length);
    double state = 0;
    for (double& value : y) {
      state = phi * state + sd * normal(random);
      value = state + normal(random);
    }
    return y;
  }

  /// The filter is linear, so the level is a regression of the data's innovations on those of a constant.
  double log_likelihood(const std::vector<double>& y) const {
    double total = 0;
    double variance = first_sd * first_sd;
    double of_data = 0;
    double of_one = 0;
    double score = 0;
    double information = 0;
    for (const double value : y) {
      const double spread = variance + 1;
      total -= (std::log(spread) + std::pow(value - of_data, 2) / spread) / 2;
      score += level_sd * (value - of_data) * (1 - of_one) / spread;
      information += std::pow(level_sd * (1 - of_one), 2) / spread;
      of_data = phi * (of_data + variance / spread * (value - of_data));
      of_one = phi * (of_one + variance / spread * (1 - of_one));
      variance = phi * phi * variance / spread + sd * sd;
    }
    return total + (score * score / (1 + information) - std::log1p(information)) / 2;
  }
};

Expected answer_of(Latent which, const std::vector<double>& y) {
  const auto log_density = [&](double free) {
    const double tau = std::exp(free);
    const double phi = std::tanh(free / 2);
    if (which == Latent::autoregression)
      return std::log1p(-phi * phi) + Process{phi, 0.25, 0.25 * std::cosh(free / 2), 10}.log_likelihood(y);
    return free - tau * tau / 2 +
           (which == Latent::walk ? Process{1, tau, 3} : Process{0, tau, tau}).log_likelihood(y);
  };
  double mass = 0;
  double sum = 0;
  double squares = 0;
  for (int index = -1000; index <= 1000; ++index) {
    const double free = index / 50.0;
    const double weight = std::exp(log_density(free) - log_density(0));
    mass += weight;
    sum += weight * free;
    squares += weight * free * free;
  }
  return {"free", sum / mass, std::sqrt(squares / mass - std::pow(sum / mass, 2))};
}

// The chains take hundreds of draws to fill the tail at the root, where single precision diverges. One run
// in ten misses the link or is flagged for a few divergences, and is still right.
TEST(MarginalLink, ScalesTheLevelOfASeriesByItsRoot) {
  const std::vector<double> y = Process{0.98, 0.25, 0}.simulate(200);
  const Expected answer = answer_of(Latent::autoregression, y);
  int converged_with_link = 0;
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    const Fit found = sample_latent(Latent::autoregression, y,
                                    {.chains = 128,
                                     .draws = 1000,
                                     .seed = seed,
                                     .backend = Backend::cpu,
                                     .precision = Precision::float64,
                                     .keep = 2560});
    EXPECT_TRUE(agrees(found.summary(), {answer})) << seed;
    if (found.converged() && testing::Value(found.run().map, HasSubstr("mu scales with phi")))
      ++converged_with_link;
  }
  EXPECT_GE(converged_with_link, 2);
}

TEST(Climb, DoesNotDrawThePilotsDownANeck) {
  const std::vector<double> y = Process{1, 0.25, 0}.simulate(60);
  const Expected answer = answer_of(Latent::walk, y);
  for (std::uint64_t seed = 1; seed <= 5; ++seed) {
    const Fit found = sample_latent(
        Latent::walk, y, {.chains = 128, .draws = 10, .warmup = 200, .seed = seed, .backend = Backend::cpu});
    // The run is too short to be exact. Pilots that were chosen by their height ended 10 sds down.
    EXPECT_NEAR(found.summary()["free"].mean, answer.mean, answer.sd) << seed;
  }
}

TEST(RightOrFlagged, ManyCentredGroupsWithoutTheMapOrWithAGivenStep) {
  const std::vector<double> y = Process{0, 0.45, 0}.simulate(85);
  for (const double step_size : {0.0, 0.3}) {
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
      const Fit found = sample_latent(Latent::groups, y,
                                      {.chains = 256,
                                       .draws = 200,
                                       .seed = seed,
                                       .backend = Backend::cpu,
                                       .keep = 2560,
                                       .move_settings = {.step_size = step_size},
                                       .reparameterize = Reparameterize::none});
      EXPECT_EQ(found.run().map, "");
      // No step of one size suits this neck.
      if (step_size > 0) {
        EXPECT_FALSE(found.converged()) << seed;
      } else if (found.converged()) {
        EXPECT_TRUE(agrees(found.summary(), {answer_of(Latent::groups, y)})) << seed;
      }
    }
  }
}

}  // namespace
}  // namespace mc::test
