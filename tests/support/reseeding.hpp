// Gives every seeded run of a test other random numbers, as another processor's rounding would.
#pragma once

#include <atomic>
#include <cstdint>
#include <cstdlib>

namespace mc::test {

/// Its value is a number, and 0 leaves the seeds as they are written.
inline constexpr const char* reseeding_variable = "MANYCHAIN_TEST_RESEED";

/// Whether the test that is under way has started a seeded run.
inline std::atomic<bool> has_used_a_seed = false;

/// Equal seeds stay equal, and different ones different.
inline std::uint64_t reseeded(std::uint64_t seed) {
  has_used_a_seed = true;
  const char* const turn = std::getenv(reseeding_variable);
  return turn == nullptr ? seed : seed + (std::strtoull(turn, nullptr, 10) << 32U);
}

}  // namespace mc::test
