// The special functions of a compiled Stan program that have several results, for its evaluator and its
// generated code.
#pragma once

#include <manychain/kernels/distributions/incomplete.hpp>

namespace mc::detail {

enum class Special { log_gamma, log_rising, gamma_tails, beta_tails };
inline constexpr int most_special_results = 8;

/// The first two give a value and its derivative. The others give the lower tail and its three derivatives,
/// and then the upper.
template <class Lane>
MC_INLINE void special_function(Special which, Lane a, Lane b, Lane c, Lane* results) {
  if (which <= Special::log_rising) {
    const auto found = which == Special::log_gamma ? math::log_gamma(a) : math::log_rising(a, b);
    results[0] = found.value;
    results[1] = found.derivative;
    return;
  }
  using D = Dual<Lane, 3>;
  const Tails<D> tails = which == Special::gamma_tails ? incomplete_gamma(D(a, 0), D(b, 1), D(c, 2))
                                                       : incomplete_beta(D(a, 0), D(b, 1), D(c, 2));
  results[0] = tails.lower.value;
  results[4] = tails.upper.value;
  for (int k = 0; k < 3; ++k) {
    results[1 + k] = tails.lower.derivatives[k];
    results[5 + k] = tails.upper.derivatives[k];
  }
}

}  // namespace mc::detail
