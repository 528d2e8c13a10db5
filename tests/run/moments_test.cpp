// What comes from a run's sums, on chains whose truth is known.
#include "run/moments.hpp"

#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <random>
#include <vector>

namespace mc::test {
namespace {

constexpr int chain_count = 1024;
constexpr int chain_length = 40;
/// Each normal draw is made this many times over, so it is also the inefficiency.
constexpr int repeats = 4;

/// Of four batches. Chain 0 is shifted by `shift` in the first `shifted` of them.
detail::Assessment assess_repeated_draws(std::mt19937_64& random, double shift = 0, int shifted = 0) {
  std::normal_distribution<double> normal;
  detail::Moments moments({0.0}, chain_count);
  std::vector<std::array<double, 3>> powers(chain_count);
  for (int batch = 0; batch < 4; ++batch) {
    std::vector<double> sums(2 * 3 * detail::pilot_count);
    for (int chain = 0; chain < chain_count; ++chain) {
      for (int draw = 0; draw < chain_length; draw += repeats) {
        const double x = normal(random) + (chain == 0 && batch < shifted ? shift : 0);
        powers[chain][0] += repeats * x, powers[chain][1] += repeats * x * x,
            powers[chain][2] += repeats * x * x * x * x;
      }
      for (int row = 0; row < 3; ++row) {
        const int index = 2 * (row * detail::pilot_count + chain % detail::pilot_count);
        sums[index] += powers[chain][row], sums[index + 1] += powers[chain][row] * powers[chain][row];
      }
    }
    moments.add((batch + 1) * chain_length, {chain_count, sums});
  }
  return moments.assess()[0];
}

TEST(Moments, GiveTheEssWithinItsError) {
  constexpr double exact = 4.0 * chain_count * chain_length / repeats;
  // A variance's relative error is sqrt(2 / freedom).
  const double error = std::sqrt(2.0 / (detail::pilot_count - 1));
  std::mt19937_64 random(1);
  double total = 0;
  for (int run = 0; run < 25; ++run) total += exact / assess_repeated_draws(random).estimate.ess_mean;
  EXPECT_NEAR(total / 25, 1, 4 * error / 5);
}

TEST(Moments, ShowAChainThatStaysFarOutAndNotOneThatComesBack) {
  std::mt19937_64 random(1);
  // It is one of a superchain of 8, and its mean over a batch has the sd 0.32.
  EXPECT_NEAR(assess_repeated_draws(random, 40, 4).stray_distance, std::sqrt(1 + 40 * 40 / 8), 1);
  EXPECT_LT(assess_repeated_draws(random, 40, 3).stray_distance, 2);
}

}  // namespace
}  // namespace mc::test
