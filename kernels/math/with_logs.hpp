// A number beside log x and log(1 - x), for the densities that are singular at 0 or 1.
#pragma once

#include <manychain/kernels/math/special.hpp>

namespace mc::detail::math {

/// The derivatives are in the number that it was made from. Made from a log or a logit, the logarithms and
/// their derivatives stay right after x itself has rounded to 0 or 1. The compiler drops the members that are
/// not read.
template <class Lane>
struct WithLogs {
  Lane value, log, log_complement;
  Lane derivative, log_derivative, log_complement_derivative;

  static MC_INLINE WithLogs of_value(Lane x) {
    return {x, math::log(x), log1p(-x), Lane(1), Lane(1) / x, Lane(-1) / (Lane(1) - x)};
  }
  /// `x` is exp(log_x).
  static MC_INLINE WithLogs of_log(Lane x, Lane log_x) {
    const Lane complement = -expm1(log_x);
    const Lane log_complement = select(x > Lane(0.5), math::log(complement), log1p(-x));
    return {x, log_x, log_complement, x, Lane(1), -x / complement};
  }
  static MC_INLINE WithLogs of_logit(Lane logit) {
    const Logistic<Lane> p(logit);
    return {p.value, p.log_value, p.log_complement, p.value * p.complement, p.complement, -p.value};
  }

  /// Whether x is 0 or infinite, and not merely rounded to it.
  MC_INLINE MaskOf<Lane> is_zero_or_infinite() const { return abs(log) == Lane(infinity); }
};

}  // namespace mc::detail::math
