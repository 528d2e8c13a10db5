// What the distributions share: their supports, and the beta function.
#pragma once

#include <manychain/kernels/autodiff/operations.hpp>

namespace mc::detail {

/// A log density is -infinity outside the support, and has no derivative there. It is NaN for impossible
/// parameters, so that they are counted and never sampled.
template <class L, int arity>
MC_INLINE Partials<L, arity> restrict_to(MaskOf<L> outside, MaskOf<L> valid, Partials<L, arity> density) {
  density.value =
      math::select(valid, math::select(outside, L(-math::infinity), density.value), L(math::not_a_number));
  MC_UNROLL
  for (int k = 0; k < arity; ++k)
    density.derivatives[k] = math::select(outside, L(0), density.derivatives[k]);
  return density;
}

using math::weighted;

template <class L>
MC_INLINE MaskOf<L> is_not_count(L x) {
  return x < L(0) || math::floor(x) < x || x == L(math::infinity);
}

template <class L>
MC_INLINE MaskOf<L> is_probability(L p) {
  return p >= L(0) && p <= L(1);
}

/// log Beta(a, b) and its derivatives. The larger argument goes through log_rising, against cancellation.
template <class L>
MC_INLINE Partials<L, 2> log_beta(L a, L b) {
  const auto a_is_smaller = a < b;
  const L small = math::select(a_is_smaller, a, b);
  const L large = math::select(a_is_smaller, b, a);
  const auto gamma = math::log_gamma(small);
  const auto rising = math::log_rising(large, small);
  const L small_derivative = gamma.derivative - math::log_gamma(a + b).derivative;
  return {gamma.value - rising.value,
          {math::select(a_is_smaller, small_derivative, -rising.derivative),
           math::select(a_is_smaller, -rising.derivative, small_derivative)}};
}

template <class L>
MC_INLINE L log_choose(L trials, L successes) {
  const L fewer = math::min(successes, trials - successes);
  return math::log_rising(trials - fewer + L(1), fewer).value - math::log_gamma(fewer + L(1)).value;
}

}  // namespace mc::detail
