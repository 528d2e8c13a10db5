// The decompositions, by numbers that are known only when a program runs.
#pragma once

#include <manychain/kernels/generated/memory.hpp>

namespace mc::detail::stan {

inline constexpr int most_dense_arrays = 6;

template <class T>
auto decomposition(int which, bool is_adjoint) {
  using enum Dense;
  constexpr void (*forms[][2])(T* const*, int, int) = {
      {decompose<cholesky, false, T*>, decompose<cholesky, true, T*>},
      {decompose<solve_lower, false, T*>, decompose<solve_lower, true, T*>},
      {decompose<invert, false, T*>, decompose<invert, true, T*>},
      {decompose<eigen, false, T*>, decompose<eigen, true, T*>},
      {decompose<ode_tick, false, T*>, nullptr},
      {decompose<stiff_ode_tick, false, T*>, nullptr}};
  return forms[which][is_adjoint ? 1 : 0];
}

}  // namespace mc::detail::stan
