// Views of the back end's memory.
#pragma once

#include <cstdint>
#include <type_traits>

#include <manychain/kernels/core/qualifiers.hpp>

namespace mc::detail {

MC_FN std::int64_t padded_to_warps(std::int64_t chains) { return (chains + 31) / 32 * 32; }

/// Read-only numbers in the back end's memory, in both precisions.
struct Numbers {
  const double* wide = nullptr;
  const float* narrow = nullptr;

  template <class Real>
  MC_FN const Real* as() const {
    if constexpr (std::is_same_v<Real, float>) {
      return narrow;
    } else {
      return wide;
    }
  }
  MC_FN void skip(long count) { wide += count, narrow += count; }
};

/// Doubles in the back end's memory, with a column for each chain and the chain index fastest.
struct Grid {
  double* values = nullptr;
  std::int64_t stride = 0;

  MC_FN double* at(std::int64_t row, std::int64_t chain) const { return values + row * stride + chain; }
};

}  // namespace mc::detail
