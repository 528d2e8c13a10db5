// Views of the back end's memory.
#pragma once

#include <cstdint>
#include <type_traits>

#include <manychain/kernels/core/qualifiers.hpp>

namespace mc::detail {

MC_FN std::int64_t padded_to_warps(std::int64_t chains) { return (chains + 31) / 32 * 32; }

/// Read-only numbers in the back end's memory, in both precisions.
struct Numbers {
  const double* in_double = nullptr;
  const float* in_single = nullptr;

  template <class Real>
  MC_FN const Real* as() const {
    if constexpr (std::is_same_v<Real, float>) {
      return in_single;
    } else {
      return in_double;
    }
  }
  MC_FN void skip(long count) {
    in_double += count;
    in_single += count;
  }
};

/// Doubles in the back end's memory, with a column for each chain and the chain index fastest.
struct Grid {
  double* values = nullptr;
  std::int64_t stride = 0;

  MC_FN double* at(std::int64_t row, std::int64_t chain) const { return values + row * stride + chain; }
};

}  // namespace mc::detail
