// What a compiled Stan program does with memory, for its evaluator and its generated code: places that differ
// from chain to chain, ints on the tape, and the decompositions by number.
#pragma once

#include <cstring>

#include <manychain/kernels/math/ode.hpp>

namespace mc::detail {

/// An index out of range has been counted as a NaN already, and need only be harmless.
template <class Real>
MC_INLINE int within(Real index, int count) {
  return index > 0 && index < static_cast<Real>(count) ? static_cast<int>(index) : 0;
}

/// The array holds lanes, or one number for all chains.
template <class Lane, class M>
MC_INLINE Lane gather(M array, Lane index, int count) {
  Spread<Lane> result(index);
  for (int l = 0; l < width_of<Lane>; ++l) {
    const auto& element = array[within(result.values[l], count)];
    result.values[l] = Spread<Lane>(static_cast<Lane>(element)).values[l];
  }
  return result.lane();
}

template <class Lane, class M>
MC_INLINE void scatter(M array, Lane index, int count, Lane value) {
  const Spread<Lane> places(index);
  const Spread<Lane> values(value);
  for (int l = 0; l < width_of<Lane>; ++l) {
    Lane& element = array[within(places.values[l], count)];
    Spread<Lane> spread(element);
    spread.values[l] = values.values[l];
    element = spread.lane();
  }
}

template <class Lane>
MC_INLINE void put_int(Lane& slot, int value) {
  memcpy(static_cast<void*>(&slot), &value, sizeof value);
}
template <class Lane>
MC_INLINE int int_in(const Lane& slot) {
  int value = 0;
  memcpy(&value, &slot, sizeof value);
  return value;
}

/// A loop on a parameter may take half of what is left of the tape. The chains that still go round then stop,
/// and the rest is for the others of their vector.
class TapeRoom {
 public:
  MC_INLINE explicit TapeRoom(long size) : size_(size), limit_(size / 2) {}

  MC_INLINE bool is_left(long top) {
    if (top < limit_) return true;
    limit_ = (top + size_) / 2;
    return false;
  }

 private:
  long size_, limit_;
};

/// The ticks of the ODE solvers are among them, and have no adjoint.
enum class Dense { cholesky, solve_lower, invert, eigen, ode_tick, stiff_ode_tick };

/// For the adjoint, `m` has the arrays and then their adjoints.
template <Dense which, bool is_adjoint, class M>
MC_INLINE void decompose(const M* m, int n, [[maybe_unused]] int columns) {
  if constexpr (which == Dense::cholesky) {
    is_adjoint ? dense::cholesky_adjoint(m[0], m[1], n) : dense::cholesky(m[0], n);
  } else if constexpr (which == Dense::solve_lower) {
    is_adjoint ? dense::solve_lower_adjoint(m[0], m[1], m[2], m[3], n, columns)
               : dense::solve_lower(m[0], m[1], n, columns);
  } else if constexpr (which == Dense::invert) {
    is_adjoint ? dense::invert_adjoint(m[0], m[1], m[3], m[4], m[5], n) : dense::invert(m[0], m[1], m[2], n);
  } else if constexpr (which >= Dense::ode_tick) {
    ode::tick<which == Dense::stiff_ode_tick>(m, n, columns);
  } else {
    is_adjoint ? dense::eigen_adjoint(m[0], m[1], m[2], m[3], m[4], m[5], n)
               : dense::eigen(m[0], m[1], m[2], n);
  }
}

}  // namespace mc::detail
