// The level and the power of the mixing and drift tests under 256 chains, on simulated chains.
#include <gtest/gtest.h>

#include <cmath>
#include <random>
#include <vector>

#include "run/moments.hpp"

namespace mc::test {
namespace {

/// Like a ladder, a chain has a mode that it keeps for a while, and a place in it that is new in each draw.
struct ModalChains {
  int chains = 128, draws = 200;
  double stay = 1;           ///< the mean number of draws for which it keeps its mode
  double modal_share = 0.2;  ///< of the variance
  double kept_share = 0;     ///< a further variance that each chain keeps for good
  double early_shift = 0;    ///< of the first half of every chain
};

detail::Assessment assess_modal(const ModalChains& shape, std::mt19937_64& random) {
  std::normal_distribution<double> normal;
  std::bernoulli_distribution leaves(1 / shape.stay);
  std::vector<double> modes(shape.chains), kept(shape.chains), sums(2 * 3 * shape.chains);
  for (int chain = 0; chain < shape.chains; ++chain)
    modes[chain] = normal(random), kept[chain] = normal(random);
  detail::Moments moments({0.0}, shape.chains);
  const int batch = shape.draws / static_cast<int>(moments.batch_limit() / 2);
  for (int draw = 1; draw <= shape.draws; ++draw) {
    for (int chain = 0; chain < shape.chains; ++chain) {
      if (leaves(random)) modes[chain] = normal(random);
      double power =
          std::sqrt(shape.modal_share) * modes[chain] + std::sqrt(1 - shape.modal_share) * normal(random) +
          std::sqrt(shape.kept_share) * kept[chain] + (2 * draw <= shape.draws ? shape.early_shift : 0);
      for (int row = 0; row < 3; ++row, power *= power) {
        const int index = 2 * (row * shape.chains + chain);
        sums[index] += power, sums[index + 1] = sums[index] * sums[index];
      }
    }
    if (draw % batch == 0) moments.add(draw, {shape.chains, sums});
  }
  return moments.assess()[0];
}

constexpr int modal_runs = 100;

/// At the verdict's level, for a variable and its square.
int alarms(const ModalChains& shape, detail::RatioTest detail::Assessment::*test) {
  std::mt19937_64 random(1);
  int count = 0;
  for (int run = 0; run < modal_runs; ++run)
    count += (assess_modal(shape, random).*test).p_value < 0.001 / 2 ? 1 : 0;
  return count;
}

TEST(MixingTest, PassesChainsThatChangeTheirModesSlowly) {
  for (const ModalChains& shape :
       {ModalChains{.stay = 30}, ModalChains{.chains = 32, .draws = 800, .stay = 100},
        ModalChains{.chains = 4, .draws = 3200, .stay = 50}}) {
    EXPECT_LE(alarms(shape, &detail::Assessment::mixing), modal_runs / 100) << shape.chains;
    EXPECT_LE(alarms(shape, &detail::Assessment::drift), modal_runs / 100) << shape.chains;
  }
}

TEST(MixingTest, FailsChainsThatKeepATwentiethOfTheVariance) {
  EXPECT_EQ(alarms({.kept_share = 0.05}, &detail::Assessment::mixing), modal_runs);
  EXPECT_EQ(alarms({.chains = 32, .draws = 800, .kept_share = 0.05}, &detail::Assessment::mixing),
            modal_runs);
}

TEST(MixingTest, FailsChainsThatKeepTheirModes) {
  EXPECT_EQ(alarms({.stay = 2000}, &detail::Assessment::mixing), modal_runs);
  EXPECT_EQ(alarms({.chains = 16, .draws = 800, .stay = 1e6}, &detail::Assessment::mixing), modal_runs);
}

TEST(DriftTest, FailsAFirstHalfThatIsOff) {
  EXPECT_EQ(alarms({.early_shift = 0.1}, &detail::Assessment::drift), modal_runs);
  EXPECT_EQ(alarms({.chains = 4, .draws = 3200, .early_shift = 0.2}, &detail::Assessment::drift), modal_runs);
}

}  // namespace
}  // namespace mc::test
