// A chain's working vectors. The chains of a warp or a vector register lie side by side in memory.
#pragma once

#include <manychain/kernels/core/qualifiers.hpp>

namespace mc::detail {

inline constexpr int warp_size = 32;
/// So few spread few chains over many multiprocessors.
inline constexpr int block_warps = 2;

#ifdef __CUDA_ARCH__
inline constexpr bool is_device_code = true;
#else
inline constexpr bool is_device_code = false;
#endif
inline constexpr int array_stride = is_device_code ? warp_size : 1;

/// It owns nothing and has no size: both are the caller's.
template <class Lane>
struct Array {
  Lane* first = nullptr;

  MC_INLINE Lane& operator[](int index) const { return first[static_cast<long>(index) * array_stride]; }
  MC_INLINE Array from(int index) const { return {&(*this)[index]}; }
  /// Hands out the next `count` elements.
  MC_INLINE Array take(int count) {
    const Array taken = *this;
    *this = from(count);
    return taken;
  }
};

}  // namespace mc::detail
