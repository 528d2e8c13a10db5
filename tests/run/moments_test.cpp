// The two effective sizes that come from a run's sums, on chains whose true one is known.
#include "run/moments.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>
#include <vector>

namespace mc::test {
namespace {

constexpr int chain_count = 1024;
constexpr int chain_length = 40;
/// Each normal draw is made this many times over, so it is also the inefficiency.
constexpr int repeats = 4;

detail::Assessment assess_repeated_draws(std::mt19937_64& random) {
  std::normal_distribution<double> normal;
  std::vector<double> sums(2 * 3 * detail::pilot_count);
  for (int chain = 0; chain < chain_count; ++chain) {
    double powers[3] = {};
    for (int draw = 0; draw < chain_length; draw += repeats) {
      const double x = normal(random);
      powers[0] += repeats * x, powers[1] += repeats * x * x, powers[2] += repeats * x * x * x * x;
    }
    for (int row = 0; row < 3; ++row) {
      const int index = 2 * (row * detail::pilot_count + chain % detail::pilot_count);
      sums[index] += powers[row], sums[index + 1] += powers[row] * powers[row];
    }
  }
  detail::Moments moments({0.0}, chain_count);
  moments.add(chain_length, {chain_count, sums});
  return moments.assess()[0];
}

TEST(Moments, SingleChainsGiveACloserEssThanSuperchains) {
  constexpr double exact = 1.0 * chain_count * chain_length / repeats;
  // A variance's relative error is sqrt(2 / freedom).
  const double error = std::sqrt(2.0 / (chain_count - 1));
  std::mt19937_64 random(1);
  int missed_by_superchains = 0;
  for (int run = 0; run < 100; ++run) {
    const detail::Assessment found = assess_repeated_draws(random);
    EXPECT_NEAR(std::log(found.ess_by_chains / exact), 0, 4 * error);
    missed_by_superchains += std::abs(std::log(found.estimate.ess_mean / exact)) > 4 * error ? 1 : 0;
  }
  EXPECT_GT(missed_by_superchains, 0);
}

}  // namespace
}  // namespace mc::test
