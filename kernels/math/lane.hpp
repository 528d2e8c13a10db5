// Arithmetic over a lane type: a float or double for one chain, or a vector with a chain in each
// element (cpu/lanes.hpp). Code that runs for each chain is written once, against these functions.
#pragma once

#include <cmath>
#include <limits>
#include <type_traits>

#include <manychain/kernels/core/qualifiers.hpp>

namespace mc::detail {

template <class Lane>
struct LaneTraits {
  using Real = typename Lane::Real;
  static constexpr int width = Lane::width;
};
template <class Lane>
requires std::is_arithmetic_v<Lane>
struct LaneTraits<Lane> {
  using Real = Lane;
  static constexpr int width = 1;
};

template <class Lane>
using RealOf = typename LaneTraits<Lane>::Real;
template <class Lane>
using MaskOf = decltype(Lane() < Lane());
template <class Lane>
inline constexpr int width_of = LaneTraits<Lane>::width;
template <class Lane>
inline constexpr bool is_scalar = std::is_arithmetic_v<Lane>;
template <class Lane>
inline constexpr bool is_single = std::is_same_v<RealOf<Lane>, float>;

/// The value of each chain of a lane, where scalar code can reach it.
template <class Lane>
struct Spread {
  RealOf<Lane> values[width_of<Lane>];

  Spread() = default;
  MC_INLINE explicit Spread(Lane lane) {
    if constexpr (is_scalar<Lane>) {
      values[0] = lane;
    } else {
      lane.store(values);
    }
  }
  MC_INLINE Lane lane() const {
    if constexpr (is_scalar<Lane>) {
      return values[0];
    } else {
      return Lane::load(values);
    }
  }
};

namespace math {

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr double pi = 3.14159265358979323846;
inline constexpr double log_two = 0.69314718055994530942;
inline constexpr double log_pi = 1.14472988584940017414;
inline constexpr double log_root_two_pi = 0.91893853320467274178;

/// Chooses for each chain. Unlike multiplying by 0 or 1, it leaves a NaN on the other side behind.
template <class Mask, class Lane>
MC_INLINE Lane select(Mask mask, Lane yes, Lane no) {
  if constexpr (std::is_same_v<Mask, bool>) {
    return mask ? yes : no;
  } else {
    return mask.choose(yes, no);
  }
}

template <class Mask>
MC_INLINE bool any(Mask mask) {
  if constexpr (std::is_same_v<Mask, bool>) {
    return mask;
  } else {
    return mask.any();
  }
}

template <class Lane>
MC_INLINE Lane fma(Lane a, Lane b, Lane c) {
  if constexpr (is_scalar<Lane>) {
    return a * b + c;  // fused where the hardware can, and never a library call
  } else {
    return a.fma(b, c);
  }
}

#define MC_LANE_FUNCTION(name)     \
  template <class Lane>            \
  MC_INLINE Lane name(Lane x) {    \
    if constexpr (is_scalar<Lane>) \
      return std::name(x);         \
    else                           \
      return lanes_##name(x);      \
  }
MC_LANE_FUNCTION(abs)
MC_LANE_FUNCTION(floor)
MC_LANE_FUNCTION(sqrt)
MC_LANE_FUNCTION(exp)
MC_LANE_FUNCTION(expm1)
MC_LANE_FUNCTION(log)
MC_LANE_FUNCTION(log1p)
MC_LANE_FUNCTION(sin)
MC_LANE_FUNCTION(cos)
MC_LANE_FUNCTION(atan)
#undef MC_LANE_FUNCTION

/// exp, for an x that is known to be at most 0.
template <class Lane>
MC_INLINE Lane exp_of_negative(Lane x) {
  if constexpr (is_scalar<Lane>) {
    return std::exp(x);
  } else {
    return lanes_exp_of_negative(x);
  }
}

/// 2^x at half the cost of exp. It may lose a NaN. In single precision its relative error is under 3e-7.
template <class Lane>
MC_INLINE Lane quick_exp2(Lane x) {
#ifdef __CUDA_ARCH__
  if constexpr (is_single<Lane>) {
    asm("ex2.approx.ftz.f32 %0, %0;" : "+f"(x));
    return x;
  }
#endif
  if constexpr (is_scalar<Lane>) {
    return std::exp2(x);
  } else {
    return lanes_quick_exp2(x);
  }
}

/// For a denominator of 1 or more. A GPU's own, good to 2 ulp, takes a tenth of the instructions.
template <class Lane>
MC_INLINE Lane quick_ratio(Lane numerator, Lane denominator) {
#ifdef __CUDA_ARCH__
  if constexpr (is_single<Lane>) return __fdividef(numerator, denominator);
#endif
  return numerator / denominator;
}

/// A NaN in `a` is passed on.
template <class Lane>
MC_INLINE Lane max(Lane a, Lane b) {
  return select(a < b, b, a);
}
template <class Lane>
MC_INLINE Lane min(Lane a, Lane b) {
  return select(b < a, b, a);
}

template <class Lane>
MC_INLINE MaskOf<Lane> is_finite(Lane x) {
  return abs(x) < Lane(infinity);
}
template <class Lane>
MC_INLINE MaskOf<Lane> is_nan(Lane x) {
  return !(abs(x) >= Lane(0));
}

/// weight * x, which is 0 for a weight of 0 even where x is infinite or NaN.
template <class Lane>
MC_INLINE Lane weighted(Lane weight, Lane x) {
  return select(weight == Lane(0), Lane(0), weight * x);
}

/// Horner's rule, from the highest power down.
template <class Lane, class... Rest>
MC_INLINE Lane polynomial(Lane x, double highest, Rest... rest) {
  Lane sum(highest);
  ((sum = fma(sum, x, Lane(rest))), ...);
  return sum;
}

}  // namespace math

/// Kahan's sum, in which a million terms cost no more digits than one.
template <class Lane>
class Sum {
 public:
  Sum() = default;
  MC_INLINE explicit Sum(Lane first) : total_(first) {}

  MC_INLINE void operator+=(Lane term) {
    const Lane corrected = term + lost_;
    const Lane next = total_ + corrected;
    lost_ = corrected - (next - total_);
    total_ = next;
    plain_ += term;
  }
  MC_INLINE Lane value() const { return math::select(math::is_finite(plain_), total_, plain_); }

 private:
  Lane total_ = Lane(0), lost_ = Lane(0);
  Lane plain_ = Lane(0);  ///< it keeps an infinity, which the correction would turn into NaN
};

}  // namespace mc::detail
