// What the code that is generated for a Stan program stands on. Its evaluator sums the terms in the same way.
#pragma once

#include <manychain/kernels/core/grid.hpp>
#include <manychain/kernels/generated/memory.hpp>
#include <manychain/kernels/generated/special.hpp>
#include <manychain/kernels/model/target.hpp>

namespace mc::detail {

/// All that the program reads of the data, one array after another.
struct GeneratedData {
  Numbers reals;
  const int* integers = nullptr;
};

/// A GPU's compiler then joins the loads of neighbours.
template <class Real>
MC_INLINE const Real* aligned(const Real* first) {
  return is_device_code ? static_cast<const Real*>(__builtin_assume_aligned(first, 16)) : first;
}

template <class Lane>
struct Totals {
  Sum<Lane> parts[3];  ///< the prior, the likelihood, and the Jacobians
  Lane weights[2];     ///< the powers on the first two
  bool includes_prior;

  MC_INLINE explicit Totals(const Heat<Lane>& heat, int shares = 1)
      : parts{{}, heat.likelihood_sum(shares), {}},
        weights{heat.includes_prior ? heat.inverse_temperature : Lane(1), heat.inverse_temperature},
        includes_prior(heat.includes_prior) {}

  MC_INLINE Density<Lane> density() const {
    if (includes_prior) return {parts[2].value(), parts[0].value() + parts[1].value()};
    return {parts[0].value() + parts[2].value(), parts[1].value()};
  }
};

/// For an evaluation whose loops on a parameter have run past the tape's end.
template <class Lane>
MC_INLINE Density<Lane> spoilt(Array<Lane> results, int count) {
  for (int k = 0; k < count; ++k) results[k] = Lane(math::not_a_number);
  return {Lane(math::not_a_number), Lane(0)};
}

}  // namespace mc::detail
