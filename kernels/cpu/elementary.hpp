// exp and log on vector lanes. xsimd's own have branches and, in double, scalar conversions, which
// keep the compiler from dropping a log density that a leapfrog step does not need.
// The error is under 3 ulp (tests/kernels/math_test.cpp). Subnormal numbers count as 0.
#pragma once

#include <limits>

#include <manychain/kernels/cpu/lanes.hpp>

namespace mc::detail {

template <class T>
struct FloatFormat {
  static constexpr bool single = sizeof(T) == 4;
  static constexpr int fraction_bits = single ? 23 : 52;
  static constexpr int bias = single ? 127 : 1023;
  /// Adding it rounds to a whole number, and leaves that number in the lowest bits.
  static constexpr double rounder = single ? 0x1.8p23 : 0x1.8p52;
  // log 2 in two parts. The first has few enough bits to multiply by any exponent exactly.
  static constexpr double log_two_high = single ? 0.693359375 : 0x1.62e42feep-1;
  static constexpr double log_two_low = single ? -2.12194440054690583e-4 : 1.90821492927058770002e-10;
  static constexpr double lowest_exponent = single ? -87.3 : -708.3;
  static constexpr double highest_exponent = single ? 88.37 : 709.43;
};

/// exp(x) = scale (1 + excess), with scale a power of two.
template <class Lane>
struct ReducedExp {
  Lane scale, excess;

  explicit ReducedExp(Lane x) {
    using Format = FloatFormat<RealOf<Lane>>;
    const Lane rounded = math::fma(x, Lane(1 / math::log_two), Lane(Format::rounder + Format::bias));
    const Lane k = rounded - Lane(Format::rounder + Format::bias);
    const Lane r = math::fma(k, Lane(-Format::log_two_low), math::fma(k, Lane(-Format::log_two_high), x));
    scale = Lane::from_bits(rounded.bits() << Format::fraction_bits);
    if constexpr (Format::single) {
      excess = math::fma(math::polynomial(r, 0.00139262508, 0.00836323288, 0.0416665542, 0.166665767, 0.5),
                         r * r, r);
    } else {
      excess =
          math::fma(math::polynomial(r, 2.0914755325893202e-9, 2.5105312729622102e-8, 2.755727347871858e-7,
                                     2.7557255170000887e-6, 2.4801587325677462e-5, 0.00019841269875002279,
                                     0.0013888888888883711, 0.0083333333333260831, 0.04166666666666667,
                                     0.16666666666666671, 0.5),
                    r * r, r);
    }
  }

  /// The result, or `lowest` or infinity where x is out of range.
  static Lane bounded(Lane x, Lane result, double lowest) {
    using Format = FloatFormat<RealOf<Lane>>;
    return math::select(x < Lane(Format::lowest_exponent), Lane(lowest),
                        math::select(x > Lane(Format::highest_exponent), Lane(math::infinity), result));
  }
};

template <class T, int bytes>
Lanes<T, bytes> lanes_exp(Lanes<T, bytes> x) {
  const ReducedExp parts(x);
  return parts.bounded(x, math::fma(parts.scale, parts.excess, parts.scale), 0);
}

template <class T, int bytes>
Lanes<T, bytes> lanes_exp_of_negative(Lanes<T, bytes> x) {
  const ReducedExp parts(x);
  return math::select(x < Lanes<T, bytes>(FloatFormat<T>::lowest_exponent), Lanes<T, bytes>(0),
                      math::fma(parts.scale, parts.excess, parts.scale));
}

/// As math::quick_exp2 says.
template <class T, int bytes>
Lanes<T, bytes> lanes_quick_exp2(Lanes<T, bytes> x) {
  using Lane = Lanes<T, bytes>;
  using Format = FloatFormat<T>;
  if constexpr (Format::single) {
    // At these two bounds the exponent's bits make exactly 0 and infinity.
    x = lanes_at_most(lanes_at_least(x, Lane(-Format::bias)), Lane(Format::bias + 1));
    const Lane rounded = x + Lane(Format::rounder);
    const Lane near_one = math::polynomial(x - (rounded - Lane(Format::rounder)), 0.00132646776,
                                           0.00967155184, 0.0555073421, 0.240222415, 0.693146977, 1.0);
    return Lane::from_bits(near_one.bits() + (rounded.bits() << Format::fraction_bits));
  } else {
    return lanes_exp(x * Lane(math::log_two));
  }
}

template <class T, int bytes>
Lanes<T, bytes> lanes_expm1(Lanes<T, bytes> x) {
  const ReducedExp parts(x);
  return parts.bounded(x, math::fma(parts.scale, parts.excess, parts.scale - 1), -1);
}

/// log(x + error), for an error below the last bit of x.
template <class Lane>
Lane log_with_error(Lane x, Lane error) {
  using Format = FloatFormat<RealOf<Lane>>;
  // x = 2^k m, with m between sqrt(1/2) and sqrt(2); then log m = 2 atanh((m - 1) / (m + 1)).
  const auto biased =
      (x.bits() + (Lane(1).bits() - Lane(0.70710678118654752440).bits())) >> Format::fraction_bits;
  const auto exponent = (biased << Format::fraction_bits) - Lane(1).bits();
  const Lane k =
      Lane::from_bits(biased + Lane(Format::rounder).bits()) - Lane(Format::rounder + Format::bias);
  const Lane f = (Lane::from_bits(x.bits() - exponent) - 1) + math::select(k == Lane(0), error, Lane(0));
  const Lane s = f / (f + 2);
  const Lane z = s * s;
  Lane series;
  if constexpr (Format::single) {
    series = math::polynomial(z, 0.295809859, 0.399887577, 0.666666851);
  } else {
    series =
        math::polynomial(z, 0.14617807153417325, 0.15331611722055008, 0.18182892432536871,
                         0.22222211089379496, 0.28571428626253838, 0.39999999999898891, 0.66666666666666697);
  }
  const Lane result = math::fma(k, Lane(math::log_two), math::fma(s, math::fma(series, z, -f), f));
  const Lane beyond = math::select(x < Lane(0), Lane(math::not_a_number), Lane(-math::infinity));
  return math::select(x < Lane(std::numeric_limits<RealOf<Lane>>::min()), beyond,
                      math::select(x < Lane(math::infinity), result, x));
}

template <class T, int bytes>
Lanes<T, bytes> lanes_log(Lanes<T, bytes> x) {
  return log_with_error(x, Lanes<T, bytes>(-0.0));
}

template <class T, int bytes>
Lanes<T, bytes> lanes_log1p(Lanes<T, bytes> x) {
  const auto sum = x + 1;
  return log_with_error(sum, x - (sum - 1));
}

}  // namespace mc::detail
