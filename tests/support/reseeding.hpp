// Gives every seeded run of a test other random numbers, as another processor's rounding would.
#pragma once

#include <atomic>
#include <cstdint>
#include <cstdlib>

namespace mc::test {

/// Its value is a number, which gives the whole suite other seeds. 0 leaves them as they are written.
inline constexpr const char* reseeding_variable = "MANYCHAIN_TEST_RESEED";
/// Which of its three seeds a test takes: 0, 1 or 2. While it is set, a test that fails gets no other.
inline constexpr const char* try_variable = "MANYCHAIN_TEST_TRY";

/// Whether the test that is under way has started a seeded run.
inline std::atomic<bool> has_used_a_seed = false;

inline std::uint64_t number_in(const char* variable) {
  const char* const text = std::getenv(variable);
  return text == nullptr ? 0 : std::strtoull(text, nullptr, 10);
}

/// Equal seeds stay equal, and different ones different.
inline std::uint64_t reseeded(std::uint64_t seed) {
  has_used_a_seed = true;
  return seed + ((3 * number_in(reseeding_variable) + number_in(try_variable)) << 32U);
}

}  // namespace mc::test
