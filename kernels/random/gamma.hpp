// The gamma distribution, and those that are made of it.
//
// At small shapes much of the mass lies nearer to 0 than any double, so the work is done in logs. A
// result that would round to an end of its support is kept just inside, where its log is finite.
#pragma once

#include <cfloat>

#include <manychain/kernels/random/source.hpp>

namespace mc::detail::variates {

MC_INLINE double keep_positive(double x) { return clamp(x, DBL_MIN, DBL_MAX); }

/// Marsaglia and Tsang's (2000) method, for a shape of 1 or more and a rate of 1.
template <class S>
MC_NOINLINE double large_gamma(S& source, double shape) {
  const double centre = shape - 1.0 / 3;
  const double spread = 1 / (3 * math::sqrt(centre));
  for (;;) {
    const double z = source.normal();
    const double step = spread * z;
    if (step <= -1) continue;
    const double value = source.deep_uniform();
    // The cube less 1 is multiplied out, since the terms all but cancel at a large shape.
    if (value < 1 - 0.0331 * (z * z) * (z * z) ||
        math::log(value) < 0.5 * z * z + centre * (3 * math::log1p(step) - step * (3 + step * (3 + step)))) {
      return centre * (1 + step) * (1 + step) * (1 + step);
    }
  }
}

/// The log of a gamma variate of rate 1.
template <class S>
MC_FN double log_of_gamma(S& source, double shape) {
  const double body = math::log(large_gamma(source, shape < 1 ? shape + 1 : shape));
  return shape < 1 ? math::max(body - source.exponential() / shape, -DBL_MAX) : body;
}

template <class S>
MC_FN double gamma(S& source, double shape, double rate) {
  if (!(is_positive(shape) && is_positive(rate))) return math::not_a_number;
  return keep_positive(shape < 1 ? math::exp(log_of_gamma(source, shape) - math::log(rate))
                                 : large_gamma(source, shape) / rate);
}

template <class S>
MC_FN double inverse_gamma(S& source, double shape, double scale) {
  if (!(is_positive(shape) && is_positive(scale))) return math::not_a_number;
  return keep_positive(shape < 1 ? math::exp(math::log(scale) - log_of_gamma(source, shape))
                                 : scale / large_gamma(source, shape));
}

template <class S>
MC_FN double beta(S& source, double a, double b) {
  if (!(is_positive(a) && is_positive(b))) return math::not_a_number;
  const double first = log_of_gamma(source, a);
  const double logit = first - log_of_gamma(source, b);
  const double odds = math::exp(-math::abs(logit));
  const double lesser = odds / (1 + odds);
  return clamp(logit < 0 ? lesser : 1 - lesser, DBL_MIN, 1 - 0x1p-53);
}

template <class S>
MC_FN double student(S& source, double degrees_of_freedom, double location, double scale) {
  const double half = 0.5 * degrees_of_freedom;
  if (!(is_positive(half) && math::is_finite(location) && is_positive(scale))) return math::not_a_number;
  const double stretch = math::exp(0.5 * (math::log(half) - log_of_gamma(source, half)));
  return clamp(location + scale * (stretch * source.normal()), -DBL_MAX, DBL_MAX);
}

}  // namespace mc::detail::variates
