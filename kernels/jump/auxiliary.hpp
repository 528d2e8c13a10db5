// The distributions of a jump's auxiliary draws. Each has its variate and its density in one place, so
// that the two cannot disagree.
#pragma once

#include <manychain/kernels/autodiff/tangent.hpp>
#include <manychain/kernels/distributions/continuous.hpp>
#include <manychain/kernels/random/random.hpp>

namespace mc {
namespace detail {

template <class Density, class Draw>
struct Auxiliary {
  double first, second;

  MC_INLINE double draw(Random& random) const { return Draw::from(random, first, second); }
  MC_INLINE double log_density(double x) const { return Density::at(x, first, second).value; }
};

}  // namespace detail

#define MC_DEFINE_AUXILIARY(name, Density, variate)                                      \
  namespace detail {                                                                     \
  struct Density##Draw {                                                                 \
    static MC_INLINE double from(Random& random, double a, double b) { return variate; } \
  };                                                                                     \
  }                                                                                      \
  namespace auxiliary {                                                                  \
  template <class A, class B>                                                            \
  MC_INLINE detail::Auxiliary<detail::Density, detail::Density##Draw> name(A a, B b) {   \
    return {detail::plain_value(a), detail::plain_value(b)};                             \
  }                                                                                      \
  }

// The parameters are those of the densities.
MC_DEFINE_AUXILIARY(normal, Normal, random.normal(a, b))
MC_DEFINE_AUXILIARY(log_normal, LogNormal, std::exp(random.normal(a, b)))
MC_DEFINE_AUXILIARY(cauchy, Cauchy, random.student(1, a, b))
MC_DEFINE_AUXILIARY(uniform, Uniform, a + (b - a) * random.uniform())
MC_DEFINE_AUXILIARY(gamma, Gamma, random.gamma(a, b))
MC_DEFINE_AUXILIARY(beta, Beta, random.beta(a, b))
#undef MC_DEFINE_AUXILIARY

}  // namespace mc
