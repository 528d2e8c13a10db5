// What machine code shares with the library: a frame of memory, and the functions that it calls with that.
#pragma once

#include <cstddef>
#include <cstring>

#include <manychain/kernels/generated/memory.hpp>
#include <manychain/kernels/generated/special.hpp>

namespace mc::detail::stan::jit {

/// It holds a value of any type.
struct alignas(64) Cell {
  std::byte bytes[64];

  template <class T>
  T as() const {
    T value;
    std::memcpy(static_cast<void*>(&value), bytes,
                sizeof(T));  // NOLINT(bugprone-sizeof-expression): a pointer too
    return value;
  }
  template <class T>
  void set(const T& value) {
    std::memcpy(bytes, &value, sizeof value);
  }
};

/// The lanes of a compensated Sum.
inline constexpr int lanes_of_a_sum = 3;

/// A routine's own memory follows it.
struct Frame {
  Cell sums[3][lanes_of_a_sum], weights[2];  ///< as in Totals
  Cell arguments[9];                         ///< of a Callback, and then its results
  void *position, *results, *workspace;
  TapeRoom room;
  int has_overflowed;
};

using Callback = void (*)(Frame&);

/// The vectors of the chains, and what is too long or too rare to be written out for them.
struct Vectors {
  int bytes, real_bytes;
  Callback sin, cos, atan, special, gather_ints, gather_numbers, gather_lanes, scatter, dense;
};

}  // namespace mc::detail::stan::jit
