// Each variate's distribution function, from Boost.Math, and the test of a sample against one.
#pragma once

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <cfloat>
#include <cmath>
#include <functional>
#include <numeric>

#include "variates/draw.hpp"

namespace mc::test {

inline constexpr double endless = detail::math::infinity;
/// Only in plain doubles does Boost use the expansions that reach very large parameters.
using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

inline double beta_cdf(double a, double b, double x) {
  return boost::math::ibeta(a, b, std::clamp(x, 0.0, 1.0), InDoubles());
}
inline double gamma_cdf(double shape, double x) {
  return x <= 0 ? 0 : boost::math::gamma_p(shape, x, InDoubles());
}
/// A long double reaches 150 sds.
inline long double normal_cdf(long double z) {
  return std::isinf(z) ? z > 0 : boost::math::erfc(-z / std::sqrt(2.0L)) / 2;
}

inline double truncated_cdf(long double from, long double to, long double z) {
  if (from > 0) return 1 - truncated_cdf(-to, -from, -z);
  z = std::clamp(z, from, to);
  // Out there the tail is exponential, to one part in to^2.
  if (to < -1e4) return std::exp(to * (to - z));
  return (normal_cdf(z) - normal_cdf(from)) / (normal_cdf(to) - normal_cdf(from));
}

/// For the multivariate kinds. The matrix is the factor times its transpose, multiplied out.
inline double projection_cdf(const Variate& variate, double x) {
  constexpr double matrix[3][3] = {{4, -2, 1.2}, {-2, 1.25, 0.15}, {1.2, 0.15, 11.61}};
  const auto inverse = [&](int i, int j) {
    const auto at = [&](int down, int right) { return matrix[(i + down) % 3][(j + right) % 3]; };
    return (at(1, 1) * at(2, 2) - at(1, 2) * at(2, 1)) / 9;
  };
  const double* const a = variate.parameters;
  const double vector[3] = {1 + a[3], -2 + a[3], 3 + a[3]};
  const bool is_canonical = variate.kind == Kind::multi_normal_canonical;
  const bool is_precision = is_canonical || variate.kind == Kind::multi_normal_precision;
  double mean = 0;
  double variance = 0;
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      mean += a[i] * (is_canonical ? inverse(i, j) : i == j) * vector[j];
      variance += a[i] * (is_precision ? inverse(i, j) : matrix[i][j]) * a[j];
    }
  }
  if (variate.kind == Kind::wishart) return gamma_cdf(a[3] / 2, x / (2 * variance));
  return normal_cdf((x - mean) / std::sqrt(variance));
}

inline double exact_cdf(const Variate& variate, double x) {
  const double* const p = variate.parameters;
  const double next = std::max(std::floor(x) + 1, 0.0);
  const auto standard = [&](long double value) { return (value - p[0]) / p[1]; };
  switch (variate.kind) {
    case Kind::below: return std::min(next / p[0], 1.0);
    case Kind::normal: return normal_cdf(standard(x));
    case Kind::normal_pair: return normal_cdf(x / std::sqrt(2));
    case Kind::truncated_normal: return truncated_cdf(standard(p[2]), standard(p[3]), standard(x));
    case Kind::student: {
      const double t = (x - p[1]) / p[2];
      const double tail = beta_cdf(p[0] / 2, 0.5, p[0] / (p[0] + t * t)) / 2;
      return t < 0 ? tail : 1 - tail;
    }
    case Kind::exponential: return gamma_cdf(1, p[0] * x);
    case Kind::gamma: return gamma_cdf(p[0], p[1] * x);
    case Kind::inverse_gamma: return 1 - gamma_cdf(p[0], p[1] / x);
    case Kind::beta: return beta_cdf(p[0], p[1], x);
    case Kind::poisson: return next == 0 ? 0 : 1 - gamma_cdf(next, p[0]);
    case Kind::binomial: return next == 0 ? 0 : next > p[0] ? 1 : 1 - beta_cdf(next, p[0] - next + 1, p[1]);
    case Kind::categorical:
      return std::accumulate(p, p + std::min(static_cast<int>(next), 4), 0.0) /
             std::accumulate(p, p + 4, 0.0);
    case Kind::dirichlet: return beta_cdf(p[0] + p[2], p[1] + p[3], x);
    default: return projection_cdf(variate, x);
  }
}

/// A right sample's p-value is under this once in a million times.
inline constexpr double least_p_value = 1e-6;

/// The k-th smallest of n uniforms is Beta(k, n + 1 - k). This checks ranks through the body and out
/// to both extremes, with Bonferroni's correction. A draw stands for all that round to it, so the same
/// test serves counts, and draws that were kept inside their support.
inline double p_value(std::vector<double> draws, const std::function<double(double)>& cdf) {
  if (!sort_if_finite(draws)) return 0;
  const int count = static_cast<int>(draws.size());
  std::vector<int> ranks;
  for (int rank = 1; rank < count / 20; rank *= 3) ranks.insert(ranks.end(), {rank, count + 1 - rank});
  for (int step = 1; step < 20; ++step) ranks.push_back(count / 20 * step);
  double least = 1;
  for (const int rank : ranks) {
    const double x = draws[rank - 1];
    const double rounding = 4 * DBL_EPSILON * std::abs(x) + DBL_MIN;
    const double low = x > 0 && x <= 4 * DBL_MIN ? 0 : cdf(x - rounding);
    const double high = x == DBL_MAX ? 1 : cdf(x + rounding);
    // Of equal draws, the last is the hardest to explain if they are too small, and the first if too large.
    const auto [begin, end] = std::equal_range(draws.begin(), draws.end(), x);
    const auto first = static_cast<double>(begin - draws.begin() + 1);
    const auto last = static_cast<double>(end - draws.begin());
    least = std::min(
        {least, beta_cdf(last, count + 1 - last, high), beta_cdf(count + 1 - first, first, 1 - low)});
  }
  return least * 2 * static_cast<double>(ranks.size());
}

}  // namespace mc::test
