// Special functions for both back ends. They have no branches, so all chains stay in step.
#pragma once

#include <manychain/kernels/math/lane.hpp>

namespace mc::detail::math {

/// log(1 + x) on [0, 1], as 2 atanh(x / (2 + x)). It needs a third of log1p's work, and is as accurate.
template <class Lane>
MC_INLINE Lane log1p_of_fraction(Lane x) {
  const Lane s = x / (Lane(2) + x);
  const Lane z = s * s;
  if constexpr (is_single<Lane>) {
    return fma(s * z, polynomial(z, 0.26851498, 0.282366198, 0.400075606, 0.666666403), s + s);
  } else {
    return fma(s * z,
               polynomial(z, 0.16164045611943534, 0.088007384861446741, 0.12001072809590713,
                          0.13314144209654935, 0.15385570064958623, 0.18181789436132859, 0.22222222717427864,
                          0.28571428567108759, 0.40000000000014585, 0.66666666666666663),
               s + s);
  }
}

/// The logistic function of x and of -x, and their logarithms, each accurate in both tails.
template <class Lane>
struct Logistic {
  Lane value, complement, log_value, log_complement;

  MC_INLINE explicit Logistic(Lane x) {
    const Lane small = exp_of_negative(-abs(x));
    const Lane body = Lane(1) / (Lane(1) + small);
    const Lane log_body = -log1p_of_fraction(small);
    const auto positive = x > Lane(0);
    value = select(positive, body, small * body);
    complement = select(positive, small * body, body);
    log_value = log_body + min(x, Lane(0));
    log_complement = log_body - max(x, Lane(0));
  }
};

/// log(1 - exp(x)), for x <= 0.
template <class Lane>
MC_INLINE Lane log1m_exp(Lane x) {
  return select(x > Lane(-log_two), log(-expm1(x)), log1p(-exp(x)));
}

/// exp(x^2) erfc(x), for x >= 0: a Chebyshev fit of (1 + 2x) times it, in t = (x - k) / (x + k).
/// The fit is good to 8e-8 in single precision and to 3e-16 in double.
template <class Lane>
MC_INLINE Lane erfcx(Lane x) {
  const Lane k(is_single<Lane> ? 2 : 4);
  const Lane t = Lane(1) - Lane(2) * k / (x + k);
  if constexpr (is_single<Lane>) {
    return polynomial(t, 0.000165867579, -0.000182478015, -0.00140835775, 0.0010404808, 0.00870021721,
                      -0.00794070691, -0.0542159009, 0.164035273, -0.166030604, -0.0927630388, 1.27697838) /
           fma(Lane(2), x, Lane(1));
  } else {
    return polynomial(t, 1.6403183696752708e-9, -6.984021100158542e-9, -1.673812797437216e-8,
                      9.2907728730322145e-8, 7.2025175848360048e-8, -8.0191746843271911e-7,
                      2.9684091725313071e-7, 5.6894090899650727e-6, -1.1224122281497544e-5,
                      -2.4387691264306045e-5, 0.00015062257137043144, -0.00019926100185442791,
                      -0.00075777352573824578, 0.0050319710172342539, -0.016197734020451596,
                      0.037167515383604771, -0.066330365815416512, 0.093732835011056907, -0.10103906603618064,
                      0.068097054254206726, 0.015379652102618402, -0.13962111684055701, 1.2329951186255525) /
           fma(Lane(2), x, Lane(1));
  }
}

/// log Phi(x) and log Phi(-x), with the sizes of their derivatives, each accurate in both tails.
template <class Lane>
struct NormalTails {
  Lane log_value, log_complement, derivative, complement_derivative;

  MC_INLINE explicit NormalTails(Lane x) {
    constexpr double peak = 0.39894228040143267794;
    const Lane half_square = Lane(0.5) * x * x;
    const Lane scaled_tail = Lane(0.5) * erfcx(abs(x) * Lane(0.70710678118654752440));
    const Lane bell = exp(-half_square);
    const Lane log_tail = log(scaled_tail) - half_square;
    const Lane log_body = log1p(-scaled_tail * bell);
    const Lane tail_derivative = Lane(peak) / scaled_tail;
    const Lane body_derivative = Lane(peak) * bell / (Lane(1) - scaled_tail * bell);
    const auto positive = x > Lane(0);
    log_value = select(positive, log_body, log_tail);
    log_complement = select(positive, log_tail, log_body);
    derivative = select(positive, body_derivative, tail_derivative);
    complement_derivative = select(positive, tail_derivative, body_derivative);
  }
};

template <class Lane>
struct WithDerivative {
  Lane value, derivative;
};

/// Stirling's series is good to the last digit from here on.
template <class Lane>
inline constexpr int stirling_start = is_single<Lane> ? 4 : 8;

/// lgamma(z) less (z - 1/2) log z - z + log(2 pi) / 2, and digamma(z) less log z.
template <class Lane>
MC_INLINE WithDerivative<Lane> stirling_remainder(Lane z) {
  const Lane r = Lane(1) / z;
  const Lane s = r * r;
  if constexpr (is_single<Lane>) {
    return {r * polynomial(s, 1. / 1260, -1. / 360, 1. / 12),
            s * polynomial(s, -1. / 252, 1. / 120, -1. / 12) - Lane(0.5) * r};
  } else {
    return {r * polynomial(s, 1. / 156, -691. / 360360, 1. / 1188, -1. / 1680, 1. / 1260, -1. / 360, 1. / 12),
            s * polynomial(s, -1. / 12, 691. / 32760, -1. / 132, 1. / 240, -1. / 252, 1. / 120, -1. / 12) -
                Lane(0.5) * r};
  }
}

/// log(x (x + 1) ... (x + stirling_start - 1)) where `shifted`, and 0 elsewhere.
template <class Lane>
MC_INLINE WithDerivative<Lane> log_shift_product(Lane x, MaskOf<Lane> shifted) {
  Lane product = x;
  Lane derivative(1);
  MC_UNROLL
  for (int i = 1; i < stirling_start<Lane>; ++i) {
    derivative = fma(derivative, x + Lane(i), product);
    product *= x + Lane(i);
  }
  return {select(shifted, log(product), Lane(0)), select(shifted, derivative / product, Lane(0))};
}

/// lgamma(x) and digamma(x). The value is NaN below 0.
template <class Lane>
MC_INLINE WithDerivative<Lane> log_gamma(Lane x) {
  const auto shifted = x < Lane(stirling_start<Lane>);
  const Lane z = select(shifted, x + Lane(stirling_start<Lane>), x);
  const Lane log_z = log(z);
  const auto remainder = stirling_remainder(z);
  const auto shift = log_shift_product(x, shifted);
  const Lane value = (z - Lane(0.5)) * log_z - z + Lane(log_root_two_pi) + remainder.value - shift.value;
  return {select(x < Lane(0), Lane(not_a_number), select(x == Lane(infinity), x, value)),
          log_z + remainder.derivative - shift.derivative};
}

/// lgamma(a + n) - lgamma(a) and its derivative in a, without the cancellation at large a.
template <class Lane>
MC_INLINE WithDerivative<Lane> log_rising(Lane a, Lane n) {
  const auto shifted = a < Lane(stirling_start<Lane>);
  const Lane z = select(shifted, a + Lane(stirling_start<Lane>), a);
  const Lane growth = log1p(n / z);
  const auto low = stirling_remainder(z);
  const auto high = stirling_remainder(z + n);
  const auto low_shift = log_shift_product(a, shifted);
  const auto high_shift = log_shift_product(a + n, shifted);
  return {((z - Lane(0.5)) * growth - n) + n * log(z + n) + (high.value - low.value) -
              (high_shift.value - low_shift.value),
          growth + (high.derivative - low.derivative) - (high_shift.derivative - low_shift.derivative)};
}

}  // namespace mc::detail::math
