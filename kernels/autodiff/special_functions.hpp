// Angles, hyperbolic functions, erf and remainders, each composed of the lanes' own few functions.
#pragma once

#include <manychain/kernels/autodiff/operations.hpp>

namespace mc {
namespace detail {

/// The arctangent's argument stays in [0, 1], so nothing overflows.
template <class L>
MC_INLINE L angle_of(L y, L x) {
  const L across = math::abs(x);
  const L up = math::abs(y);
  const auto is_steep = up > across;
  const L ratio = math::select(is_steep, across, up) / math::select(is_steep, up, across);
  const L acute = math::atan(math::select(across == up, math::select(up == L(0), L(0), L(1)), ratio));
  const L from_axis = math::select(is_steep, L(math::pi / 2) - acute, acute);
  const L size = math::select(x < L(0), L(math::pi) - from_axis, from_axis);
  return math::select(y < L(0), -size, size);
}

struct Atan2 {
  MC_AT(2)(L y, L x) {
    const L inverse = L(1) / (x * x + y * y);
    return {angle_of(y, x), {x * inverse, -y * inverse}};
  }
};

struct Tan {
  MC_AT(1)(L x) {
    const L secant = L(1) / math::cos(x);
    return {math::sin(x) * secant, {secant * secant}};
  }
};

struct Asin {
  MC_AT(1)(L x) {
    const L other = math::sqrt((L(1) - x) * (L(1) + x));
    return {angle_of(x, other), {L(1) / other}};
  }
};

struct Acos {
  MC_AT(1)(L x) {
    const L other = math::sqrt((L(1) - x) * (L(1) + x));
    return {angle_of(other, x), {L(-1) / other}};
  }
};

struct Sinh {
  MC_AT(1)(L x) {
    const L above = math::expm1(x);
    const L below = math::expm1(-x);
    return {L(0.5) * (above - below), {L(1) + L(0.5) * (above + below)}};
  }
};

struct Cosh {
  MC_AT(1)(L x) {
    const Partials<L, 1> sinh = Sinh::at(x);
    return {sinh.derivatives[0], {sinh.value}};
  }
};

/// Under 0.5 by Taylor's series, since 1 - erfc would lose its digits.
struct Erf {
  MC_AT(1)(L x) {
    constexpr double slope_at_zero = 1.12837916709551257390;
    const L bell = math::exp(-x * x);
    const L far = L(1) - math::erfcx(math::abs(x)) * bell;
    const L series =
        math::polynomial(x * x, -1 / 918086400.0, 1 / 76204800.0, -1 / 6894720.0, 1 / 685440.0, -1 / 75600.0,
                         1 / 9360.0, -1 / 1320.0, 1 / 216.0, -1 / 42.0, 1 / 10.0, -1 / 3.0, 1.0);
    return {
        math::select(math::abs(x) < L(0.5), L(slope_at_zero) * x * series, math::select(x < L(0), -far, far)),
        {L(slope_at_zero) * bell}};
  }
};

struct Log10 : TakesLogs<Log10> {
  MC_AT_LOGS(1)(const math::WithLogs<L>& x) {
    const L factor(0.43429448190325182765);
    return {factor * x.log, {factor * x.log_derivative}};
  }
};

struct Floor {
  static constexpr bool is_flat = true;
  MC_AT(1)(L x) { return {math::floor(x), {L(0)}}; }
};

/// As in C, it has the sign of `a`.
struct Fmod {
  MC_AT(2)(L a, L b) {
    const L size = math::abs(b);
    L times = math::floor(math::abs(a) / size);
    // The quotient may have rounded up to a whole number.
    times = math::select(math::fma(-times, size, math::abs(a)) < L(0), times - L(1), times);
    const L rest = math::select(times == L(0), math::abs(a), math::fma(-times, size, math::abs(a)));
    const L sign = math::select(a < L(0), L(-1), L(1));
    return {math::select(size > L(0) && math::is_finite(a), sign * rest, L(math::not_a_number)),
            {L(1), math::select(b < L(0), sign, -sign) * times}};
  }
};

}  // namespace detail

MC_DEFINE_FUNCTION(tan, Tan, 1)
MC_DEFINE_FUNCTION(asin, Asin, 1)
MC_DEFINE_FUNCTION(acos, Acos, 1)
/// atan2(y, x), from -pi to pi.
MC_DEFINE_FUNCTION(atan2, Atan2, 2)
MC_DEFINE_FUNCTION(sinh, Sinh, 1)
MC_DEFINE_FUNCTION(cosh, Cosh, 1)
MC_DEFINE_FUNCTION(erf, Erf, 1)
MC_DEFINE_FUNCTION(log10, Log10, 1)
MC_DEFINE_FUNCTION(floor, Floor, 1)
MC_DEFINE_FUNCTION(fmod, Fmod, 2)

}  // namespace mc
