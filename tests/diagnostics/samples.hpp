// Simulated draws, and the comparison of values that may be undefined.
#pragma once

#include <gmock/gmock.h>

#include <cmath>
#include <cstddef>
#include <random>
#include <vector>

namespace mc::test {

/// Stationary AR(1) chains with variance 1, one after another.
inline std::vector<double> autoregression(std::size_t chains, std::size_t draws, double rho,
                                          unsigned seed = 1) {
  std::mt19937_64 generator(seed);
  std::normal_distribution<double> normal;
  std::vector<double> values(chains * draws);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double noise = normal(generator);
    values[i] = i % draws == 0 ? noise : rho * values[i - 1] + std::sqrt(1 - rho * rho) * noise;
  }
  return values;
}

/// Within a relative tolerance, or both NaN.
inline auto close_to(double expected, double tolerance) {
  return testing::NanSensitiveDoubleNear(expected,
                                         std::isfinite(expected) ? tolerance * std::abs(expected) : 0);
}

}  // namespace mc::test
