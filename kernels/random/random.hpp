// Random variates for one chain, for proposals and full conditionals.
#pragma once

#include <manychain/kernels/random/counts.hpp>
#include <manychain/kernels/random/gamma.hpp>
#include <manychain/kernels/random/truncated_normal.hpp>
#include <manychain/kernels/random/vectors.hpp>

namespace mc {

/// One chain's random numbers. Parameters are those of the densities, in their order. Bad ones give
/// NaN, which is why counts and categories are doubles.
class Random {
 public:
  MC_INLINE explicit Random(const detail::Stream<double>& stream) : source_(stream) {}

  /// On (0, 1), with 32 bits. For the log of a uniform, take -exponential(), whose tail is whole.
  MC_INLINE double uniform() { return source_.uniform(); }
  /// A whole number from 0 to count - 1. It is 0 if there is none.
  MC_INLINE int below(int count) { return count > 0 ? static_cast<int>(source_.below(count)) : 0; }

  MC_INLINE double normal() { return source_.normal(); }
  MC_INLINE double normal(double mean, double sd) {
    const bool valid = detail::math::is_finite(mean) && detail::variates::is_positive(sd);
    return valid ? mean + sd * normal() : detail::math::not_a_number;
  }
  /// The mean and sd are those before the cut. Either bound may be infinite.
  MC_INLINE double truncated_normal(double mean, double sd, double lower, double upper) {
    return detail::variates::truncated_normal(source_, mean, sd, lower, upper);
  }
  MC_INLINE double student(double degrees_of_freedom, double location, double scale) {
    return detail::variates::student(source_, degrees_of_freedom, location, scale);
  }
  MC_INLINE double exponential(double rate = 1) {
    return detail::variates::is_positive(rate) ? source_.exponential() / rate : detail::math::not_a_number;
  }
  MC_INLINE double gamma(double shape, double rate) { return detail::variates::gamma(source_, shape, rate); }
  MC_INLINE double inverse_gamma(double shape, double scale) {
    return detail::variates::inverse_gamma(source_, shape, scale);
  }
  MC_INLINE double beta(double a, double b) { return detail::variates::beta(source_, a, b); }

  MC_INLINE double poisson(double mean) { return detail::variates::poisson(source_, mean); }
  MC_INLINE double binomial(double trials, double p) {
    return detail::variates::binomial(source_, trials, p);
  }
  /// From 0 to count - 1. The weights need not sum to 1.
  template <class Weights>
  MC_INLINE double categorical(const Weights& weights, int count) {
    return detail::variates::categorical(source_, weights, count);
  }

  // A vector is anything with []. One that is read may be a single number, or the result itself.
  // A matrix has (i, j), [i][j] or [i * size + j]. Of a factor, only the lower triangle is read.

  template <class Concentrations, class Result>
  MC_INLINE void dirichlet(const Concentrations& concentrations, int size, Result&& result) {
    detail::variates::dirichlet(source_, concentrations, size, result);
  }
  /// `factor` is the lower Cholesky factor of the covariance.
  template <class Mean, class Factor, class Result>
  MC_INLINE void multi_normal_cholesky(const Mean& mean, const Factor& factor, int size, Result&& result) {
    detail::variates::multi_normal_cholesky(source_, mean, factor, size, result);
  }
  /// `factor` is the lower Cholesky factor of the precision.
  template <class Mean, class Factor, class Result>
  MC_INLINE void multi_normal_precision(const Mean& mean, const Factor& factor, int size, Result&& result) {
    detail::variates::multi_normal_precision(source_, mean, factor, size, result);
  }
  /// The same, from shift = precision * mean, which is how a regression's conditional comes.
  template <class Shift, class Factor, class Result>
  MC_INLINE void multi_normal_canonical(const Shift& shift, const Factor& factor, int size, Result&& result) {
    detail::variates::multi_normal_canonical(source_, shift, factor, size, result);
  }
  /// `factor` is the lower Cholesky factor of the scale, and is not the result. The mean is freedom * scale.
  template <class Factor, class Result>
  MC_INLINE void wishart(double degrees_of_freedom, const Factor& factor, int size, Result&& result) {
    detail::variates::wishart(source_, degrees_of_freedom, factor, size, result);
  }

 private:
  detail::variates::Source<detail::Stream<double>> source_;
};

}  // namespace mc
