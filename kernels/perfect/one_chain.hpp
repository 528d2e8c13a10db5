// One chain's values among those of a vector. Sweeps run on whole lanes, and what lies between on these.
#pragma once

#include <manychain/kernels/model/state.hpp>

namespace mc::detail {

template <class Lane>
MC_INLINE StateVector<RealOf<Lane>> one_chain(Array<Lane> values, int l, int count) {
  const auto state = state_of(values, l);
  return {state.first, state.stride, count, "the state"};
}

/// `from` and `other` are a chain's values, or a plain array.
template <class Real, class From>
MC_INLINE void copy_values(const From& from, const StateVector<Real>& to) {
  MC_NO_UNROLL
  for (int k = 0; k < to.size(); ++k) to[k] = from[k];
}

template <class Real, class Other>
MC_INLINE bool are_equal(const StateVector<Real>& values, const Other& other) {
  MC_NO_UNROLL
  for (int k = 0; k < values.size(); ++k) {
    if (values[k] != other[k]) return false;
  }
  return true;
}

}  // namespace mc::detail
