// Where a tape keeps the two slots that each edge joins. No model branches on its parameters, so they are the
// same for all chains.
#pragma once

#include <cstddef>
#include <cstring>

#include <manychain/kernels/core/array.hpp>
#include <manychain/kernels/math/lane.hpp>

namespace mc::detail {

/// Whole numbers in memory that was handed out as lanes, one lane being enough for each.
template <class Lane>
struct IndexArray {
  Array<Lane> memory;

#ifdef __CUDA_ARCH__
  MC_INLINE int get(int index) const {
    if constexpr (is_single<Lane>)
      return __float_as_int(memory[index]);
    else
      return __double2loint(memory[index]);
  }
  MC_INLINE void set(int index, int value) const {
    if constexpr (is_single<Lane>)
      memory[index] = __int_as_float(value);
    else
      memory[index] = __hiloint2double(0, value);
  }
#else
  // All the chains of a vector share them, so they are packed.
  MC_INLINE std::byte* address(int index) const {
    return reinterpret_cast<std::byte*>(memory.first) + sizeof(int) * index;
  }
  MC_INLINE int get(int index) const {
    int value = 0;
    std::memcpy(&value, address(index), sizeof value);
    return value;
  }
  MC_INLINE void set(int index, int value) const { std::memcpy(address(index), &value, sizeof value); }
#endif
};

/// On a GPU, one table for all chains of the edges that are recorded outside of rows. The host has one
/// evaluation fill it, since compilers differ in the order in which they evaluate a function's arguments.
struct SharedEnds {
  int* table = nullptr;  ///< the number before its first is set while it is to be filled
  int spared_edges = 0;  ///< for so many a chain then needs no ends of its own
};

/// Each edge's target, then its source. Rows reuse their edges at each chain's own pace, so cannot share.
template <class Lane>
struct EdgeEnds {
  IndexArray<Lane> own;
  int* table = nullptr;
  bool fills_table = false;

  MC_INLINE bool is_shared() const { return is_device_code && table != nullptr; }
  MC_INLINE int get(int index) const { return is_shared() ? table[index] : own.get(index); }
  MC_INLINE void set(int edge, int target, int source) const {
    if (!is_shared()) {
      own.set(2 * edge, target);
      own.set(2 * edge + 1, source);
    } else if (fills_table) {
      table[2 * edge] = target;
      table[2 * edge + 1] = source;
    }
  }
  /// For the edges from this one on.
  MC_INLINE EdgeEnds unshared_from(int edge) const {
    return {{own.memory.from(is_shared() ? -2 * edge : 0)}};
  }
};

}  // namespace mc::detail
