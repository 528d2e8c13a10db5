// Integer arithmetic that is defined for all operands. A value may be computed before the check that guards
// it.
#pragma once

#include <cstdint>

namespace mc::detail::stan {

inline int wrapped_int(std::int64_t value) { return static_cast<int>(value); }
inline int quotient_of(int a, int b) { return b == 0 ? 0 : wrapped_int(std::int64_t{a} / b); }
inline int remainder_of(int a, int b) { return b == 0 ? 0 : wrapped_int(std::int64_t{a} % b); }
inline int truncated_int(double value) {
  return value > -2147483649.0 && value < 2147483648.0 ? static_cast<int>(value) : 0;
}

}  // namespace mc::detail::stan
