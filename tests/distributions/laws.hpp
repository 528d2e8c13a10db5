// The catalogue's distributions of one number, as Boost.Math has them.
#pragma once

#include <boost/math/distributions/beta.hpp>
#include <boost/math/distributions/binomial.hpp>
#include <boost/math/distributions/cauchy.hpp>
#include <boost/math/distributions/exponential.hpp>
#include <boost/math/distributions/gamma.hpp>
#include <boost/math/distributions/inverse_gamma.hpp>
#include <boost/math/distributions/laplace.hpp>
#include <boost/math/distributions/logistic.hpp>
#include <boost/math/distributions/lognormal.hpp>
#include <boost/math/distributions/negative_binomial.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/poisson.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/distributions/uniform.hpp>
#include <boost/math/distributions/weibull.hpp>

#include "distributions/catalogue.hpp"

namespace mc::test {

namespace bm = boost::math;
/// Its range holds densities that underflow a double.
using Wide = long double;

/// The density and the two tails at x.
struct Law {
  Wide density, below, above;
};

template <class Distribution>
Law law_of(const Distribution& distribution, Wide x) {
  if (x < range(distribution).first) return {0, 0, 1};
  if (x > range(distribution).second) return {0, 1, 0};
  return {pdf(distribution, x), cdf(distribution, x), cdf(complement(distribution, x))};
}

inline Law student_law(Wide x, Wide nu, Wide location, Wide scale) {
  const Law law = law_of(bm::students_t_distribution<Wide>(nu), (x - location) / scale);
  return {law.density / scale, law.below, law.above};
}

inline Law half_of(const Law& whole, Wide x) {
  if (x < 0) return {0, 0, 1};
  const Wide below = 1 - 2 * whole.above;  // near 0 it has no digits left, and the density is level
  return {2 * whole.density, below < 1e-6 ? 2 * whole.density * x : below, 2 * whole.above};
}

inline Law beta_binomial_law(Wide y, Wide trials, Wide a, Wide b) {
  Law law{0, 0, 0};
  for (int k = 0; k <= trials; ++k) {
    // Rising factorials, since the beta function of large arguments underflows.
    Wide mass = 1 / bm::beta(k + 1.0L, trials - k + 1) / (trials + 1);
    for (int trial = 0; trial < trials; ++trial)
      mass *= (trial < k ? a + trial : b + trial - k) / (a + b + trial);
    (k <= y ? law.below : law.above) += mass;
    if (k == y) law.density = mass;
  }
  return law;
}

inline Law law_at(Entry which, Wide x, Wide a, Wide b, Wide c) {
  switch (which) {
    case Entry::normal: return law_of(bm::normal_distribution<Wide>(a, b), x);
    case Entry::student: return student_law(x, a, b, c);
    case Entry::cauchy: return law_of(bm::cauchy_distribution<Wide>(a, b), x);
    case Entry::laplace: return law_of(bm::laplace_distribution<Wide>(a, b), x);
    case Entry::logistic: return law_of(bm::logistic_distribution<Wide>(a, b), x);
    case Entry::half_normal: return half_of(law_at(Entry::normal, x, 0, a, 0), x);
    case Entry::half_cauchy: return half_of(law_at(Entry::cauchy, x, 0, a, 0), x);
    case Entry::half_student: {
      Law law = half_of(student_law(x, a, 0, b), x);
      if (x > 0 && x < b) law.below = bm::ibeta(0.5L, a / 2, x * x / (a * b * b + x * x));
      return law;
    }
    case Entry::log_normal: return law_of(bm::lognormal_distribution<Wide>(a, b), x);
    case Entry::exponential: return law_of(bm::exponential_distribution<Wide>(a), x);
    case Entry::gamma: return law_of(bm::gamma_distribution<Wide>(a, 1 / b), x);
    case Entry::inverse_gamma: return law_of(bm::inverse_gamma_distribution<Wide>(a, b), x);
    case Entry::weibull: return law_of(bm::weibull_distribution<Wide>(a, b), x);
    case Entry::beta: return law_of(bm::beta_distribution<Wide>(a, b), x);
    case Entry::uniform: return law_of(bm::uniform_distribution<Wide>(a, b), x);
    case Entry::binomial: return law_of(bm::binomial_distribution<Wide>(a, b), x);
    case Entry::binomial_logit: return law_at(Entry::binomial, x, a, 1 / (1 + std::exp(-b)), 0);
    case Entry::beta_binomial: return beta_binomial_law(x, a, b, c);
    case Entry::poisson: return law_of(bm::poisson_distribution<Wide>(a), x);
    case Entry::poisson_log: return law_at(Entry::poisson, x, std::exp(a), 0, 0);
    case Entry::negative_binomial: return law_of(bm::negative_binomial_distribution<Wide>(b, b / (a + b)), x);
    default: return law_at(Entry::negative_binomial, x, std::exp(a), b, 0);
  }
}

inline bool is_count(Entry which) { return which >= Entry::binomial; }

}  // namespace mc::test
