// The radial-velocity and spin-glass examples.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <random>
#include <vector>

#include "examples/run_model.hpp"
#include "support/backends.hpp"

namespace mc::test {
namespace {

void expect_evidence(const Written& found, double exact, double its_error = 0) {
  const nlohmann::json& evidence = found.run["log_evidence"];
  EXPECT_NEAR(evidence["estimate"], exact,
              allowed_errors * std::hypot(evidence["se"].get<double>(), its_error));
}

TEST(RadialVelocity, HasItsEvidenceAndItsPeriod) {
  // Both answers are by importance sampling, with Kepler's equation solved in NumPy.
  const Written found =
      run_model({example("radial_velocity.hpp"), example("data/radial_velocity.json"), "--algorithm",
                 "nested", "--particles", "48", "--seed", "1", "--backend", "cpu"});
  ASSERT_EQ(found.outcome.status, 0) << found.outcome;
  expect_evidence(found, -71.3757, 0.0006);
  EXPECT_NEAR(found.summary["period"].mean, 12.2940, 0.001);
  EXPECT_THAT(found.outcome.out, testing::HasSubstr("No method sees a mode"));
}

/// Of the example's 8 by 8 lattice, by its transfer matrix.
double log_partition(const nlohmann::json& glass, double coupling) {
  constexpr int size = 8, states = 1 << size;
  const auto negative_in = [&](const char* bonds, int row) {
    unsigned bits = 0;
    for (int column = 0; column < size; ++column)
      bits |= (glass[bonds][row * size + column] < 0 ? 1U : 0U) << column;
    return bits;
  };
  const auto weight_of = [&](unsigned broken) {
    return std::exp(coupling * (size - 2 * std::popcount(broken)));
  };
  double trace = 0;
  for (unsigned first = 0; first < states; ++first) {
    std::vector<double> weights(states);
    weights[first] = 1;
    for (int row = 0; row < size; ++row) {
      const unsigned across = negative_in("across", row);
      const unsigned down = negative_in("down", row);
      for (unsigned state = 0; state < states; ++state)
        weights[state] *= weight_of(state ^ std::rotr(static_cast<std::uint8_t>(state), 1) ^ across);
      // The bonds to the next row, one column at a time.
      for (unsigned bit = 1; bit < states; bit *= 2) {
        const double alike = std::exp((down & bit) != 0 ? -coupling : coupling);
        const std::vector<double> before = weights;
        for (unsigned state = 0; state < states; ++state)
          weights[state] = alike * before[state] + before[state ^ bit] / alike;
      }
    }
    trace += weights[first];
  }
  return std::log(trace);
}

ON_EACH_BACKEND(SpinGlass);

TEST_P(SpinGlass, HasTheEvidenceAndTheEnergyOfItsTransferMatrix) {
  nlohmann::json glass = nlohmann::json::parse(read_file(example("data/spin_glass.json")));
  const double coupling = on_cuda() ? 0.15 : 1;
  glass["coupling"] = coupling;
  const ScratchFolder folder;
  const Written found =
      run_model({example("spin_glass.hpp"), folder.write("glass.json", glass.dump()), "--evidence",
                 "--moves-per-swap", "1", "--chains", "128", "--draws", on_cuda() ? "40" : "400",
                 "--precision", "double", "--seed", "1", "--backend", std::string(name(GetParam()))});
  ASSERT_EQ(found.outcome.status, 0) << found.outcome;
  expect_evidence(found, 2 * (log_partition(glass, coupling) - 64 * std::log(2)));
  const double bonds =
      (log_partition(glass, coupling + 1e-4) - log_partition(glass, coupling - 1e-4)) / 2e-4 / 64;
  EXPECT_NEAR(found.summary["bonds"].mean, bonds, allowed_errors * found.summary["bonds"].mcse_mean);
  EXPECT_NEAR(found.summary["overlap"].mean, 0, allowed_errors * found.summary["overlap"].mcse_mean);
  EXPECT_GT(found.run["acceptance"], 0.9999);
}

TEST(SpinGlassOnCpu, WithoutFrustrationHasOnsagersEnergyAcrossTiles) {
  // At this coupling a lattice of 24 by 24 differs from an infinite one by under 1e-6.
  const double coupling = 0.25;
  const double modulus = 2 * std::sinh(2 * coupling) / std::pow(std::cosh(2 * coupling), 2);
  const double exact = (1 + 2 / std::numbers::pi * (2 * std::pow(std::tanh(2 * coupling), 2) - 1) *
                                std::comp_ellint_1(modulus)) /
                       std::tanh(2 * coupling);
  const int size = 24;
  const nlohmann::json ising{{"size", size}, {"coupling", coupling}};
  // Mattis's glass: each bond is the product of its ends' signs, which leaves the Ising model's energy.
  nlohmann::json mattis = ising;
  std::mt19937 bits(1);
  std::vector<int> signs(size * size);
  for (int& sign : signs) sign = bits() % 2 == 0 ? 1 : -1;
  for (int site = 0; site < size * size; ++site) {
    mattis["across"].push_back(signs[site] * signs[site / size * size + (site + 1) % size]);
    mattis["down"].push_back(signs[site] * signs[(site + size) % (size * size)]);
  }
  for (const nlohmann::json& data : {ising, mattis}) {
    const ScratchFolder folder;
    const Written found = run_model({example("spin_glass.hpp"), folder.write("data.json", data.dump()),
                                     "--chains", "128", "--draws", "200", "--warmup", "40", "--precision",
                                     "double", "--seed", "1", "--backend", "cpu"});
    ASSERT_EQ(found.outcome.status, 0) << found.outcome;
    EXPECT_NEAR(found.summary["bonds"].mean, exact, allowed_errors * found.summary["bonds"].mcse_mean);
  }
}

}  // namespace
}  // namespace mc::test
