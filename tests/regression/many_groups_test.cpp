// Logistic and Poisson regressions with an intercept for each group converge on the defaults, whatever the
// groups' number, size and spread.
#include <gmock/gmock.h>

#include <cmath>
#include <manychain/regression.hpp>
#include <random>

#include "support/backends.hpp"

namespace mc::test {
namespace {

struct Grouped {
  Family family;
  int groups, rows;
  double sd;
  double intercept = 0, slope = 0.5;
};

Run expect_convergence(const Grouped& truth, const Options& options) {
  std::mt19937_64 random(options.seed.value_or(0));
  std::normal_distribution<double> normal;
  std::vector<double> y;
  std::vector<double> x;
  std::vector<double> g;
  for (int group = 0; group < truth.groups; ++group) {
    const double effect = truth.sd * normal(random);
    for (int row = 0; row < truth.rows; ++row) {
      const double mean = std::exp(truth.intercept + effect + truth.slope * x.emplace_back(normal(random)));
      y.push_back(truth.family == Family::poisson
                      ? std::poisson_distribution(mean)(random)
                      : static_cast<int>(std::bernoulli_distribution(mean / (1 + mean))(random)));
      g.push_back(group);
    }
  }
  const Fit found =
      fit(Table().add("y", y).add("x", x).add("g", g), {"y ~ x + (1 | g)", truth.family}, options);
  SCOPED_TRACE(testing::Message() << name(truth.family) << ", " << truth.groups << " x " << truth.rows
                                  << ", sd " << truth.sd);
  EXPECT_TRUE(found.converged()) << found.verdict();
  EXPECT_NEAR(found.summary()["x"].mean, truth.slope, 4.5 * found.summary()["x"].sd);
  EXPECT_NEAR(found.summary()["sd_g"].mean, truth.sd, 4.5 * found.summary()["sd_g"].sd);
  return found.run();
}

ON_EACH_BACKEND(GroupedCounts);

TEST_P(GroupedCounts, InManySmallGroupsStrandNoChainAtAnSdOfZero) {
  if (on_cuda()) {
    expect_convergence({Family::logistic, 60, 5, 1},
                       {.chains = 128, .seed = 1, .backend = GetParam(), .until_ess = 1000});
    return;
  }
  for (std::uint64_t seed = 1; seed <= 4; ++seed)
    expect_convergence({Family::logistic, 400, 5, 1}, {.seed = seed, .backend = GetParam(), .keep = 2560});
}

// Strong predictors make the groups' coordinates wider in the posterior than on the plateau at an sd of 0,
// which is then as high. Scouts come to rest there, and pilots near the mode.
TEST(GroupedCountsOnCpu, WithStrongPredictorsSettleAtOnce) {
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    const mc::Run run =
        expect_convergence({Family::logistic, 1000, 10, 1, -1.2, 2.3},
                           {.chains = 512, .seed = seed, .backend = Backend::cpu, .keep = 2560});
    // One stranded chain makes a run settle for 250 iterations.
    EXPECT_LT(run.warmup, 200) << seed;
  }
}

TEST(SlowGroupedCounts, OfFiftyShapesAllConverge) {
  for (int index = 0; index < 50; ++index) {
    // Multiples of irrational numbers cover the three ranges evenly.
    const auto share = [&](double step) { return std::fmod(index * step, 1); };
    expect_convergence({index % 2 == 0 ? Family::logistic : Family::poisson,
                        static_cast<int>(std::lround(20 * std::pow(50, index / 49.0))),
                        static_cast<int>(std::lround(2 * std::pow(25, share(std::numbers::sqrt2)))),
                        index % 7 == 3 ? 0 : 3 * share(std::numbers::phi)},
                       {.seed = index + 1, .backend = Backend::cpu, .keep = 2560});
  }
}

}  // namespace
}  // namespace mc::test
