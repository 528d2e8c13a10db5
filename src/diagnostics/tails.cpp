// The one file that includes Boost.Math.
#include "diagnostics/tails.hpp"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <limits>
#include <numbers>

namespace mc::detail {
namespace {

namespace policies = boost::math::policies;

// Long double would cost several times the time, for digits that no diagnostic has.
using Quiet = policies::policy<
    policies::domain_error<policies::ignore_error>, policies::pole_error<policies::ignore_error>,
    policies::overflow_error<policies::ignore_error>, policies::evaluation_error<policies::ignore_error>,
    policies::rounding_error<policies::ignore_error>, policies::promote_double<false>>;

}  // namespace

double f_upper_tail(double f, double df1, double df2) {
  if (std::isnan(f) || !(df1 > 0 && df2 > 0)) return std::numeric_limits<double>::quiet_NaN();
  if (f <= 0) return 1;
  // Boost refuses infinite degrees of freedom, and these are as good.
  constexpr double most_degrees = 1e10;
  df1 = std::min(df1, most_degrees);
  df2 = std::min(df2, most_degrees);
  const double scaled = df1 * f;
  if (std::isinf(scaled)) return 0;
  // Of the two equal forms, take the one whose argument is not rounded towards 1.
  return scaled > df2 ? boost::math::ibeta(df2 / 2, df1 / 2, df2 / (df2 + scaled), Quiet())
                      : boost::math::ibetac(df1 / 2, df2 / 2, scaled / (df2 + scaled), Quiet());
}

double student_two_sided(double t, double df) { return f_upper_tail(t * t, 1, df); }

// Bisection on log f. Boost's inverse of the beta function would double this file's compile time.
double f_upper_quantile(double probability, double df1, double df2) {
  if (!(probability > 0 && probability < 1 && df1 > 0 && df2 > 0))
    return std::numeric_limits<double>::quiet_NaN();
  double log_f = 0;
  for (int halvings = 0; halvings < 60; ++halvings) {
    const double step = std::ldexp(256.0, -halvings);
    log_f += f_upper_tail(std::exp(log_f), df1, df2) > probability ? step : -step;
  }
  return std::exp(log_f);
}

double beta_quantile(double probability, double a, double b) {
  const double odds = a / b * f_upper_quantile(1 - probability, 2 * a, 2 * b);
  return odds / (1 + odds);
}

double normal_quantile(double probability) {
  return -std::numbers::sqrt2 * boost::math::erfc_inv(2 * probability, Quiet());
}

}  // namespace mc::detail
