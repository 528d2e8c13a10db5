// Log densities of continuous distributions, with their normalising constants and derivatives.
// The first operand is the variate. Scales are standard deviations or their like, never variances.
#pragma once

#include <manychain/kernels/distributions/support.hpp>

namespace mc {
namespace detail {

/// Shifts and scales a standard density, which gives its log and the derivative of that at z.
template <class Standard>
struct LocationScale {
  MC_AT(3)(L x, L location, L scale) {
    const L inverse = L(1) / scale;
    const L z = (x - location) * inverse;
    const math::WithDerivative<L> standard = Standard::at(z);
    const L derivative = standard.derivative * inverse;
    return {standard.value - math::log(scale), {derivative, -derivative, -(derivative * z + inverse)}};
  }
};

struct StandardNormal {
  template <class L>
  static MC_INLINE math::WithDerivative<L> at(L z) {
    return {L(-0.5) * z * z - L(math::log_root_two_pi), -z};
  }
};
/// Past this a square may overflow, and 1 beside it is lost in either precision.
inline constexpr double far_out = 1e18;

struct StandardCauchy {
  template <class L>
  static MC_INLINE math::WithDerivative<L> at(L z) {
    const auto is_far = math::abs(z) > L(far_out);
    const L square = math::select(is_far, math::abs(z), z * z);
    return {math::select(is_far, L(-2), L(-1)) * math::log1p(square) - L(math::log_pi),
            L(-2) * z / (L(1) + z * z)};
  }
};
struct StandardLaplace {
  template <class L>
  static MC_INLINE math::WithDerivative<L> at(L z) {
    return {-math::abs(z) - L(math::log_two), math::select(z < L(0), L(1), L(-1))};
  }
};
struct StandardLogistic {
  template <class L>
  static MC_INLINE math::WithDerivative<L> at(L z) {
    const math::Logistic<L> p(z);
    return {p.log_value + p.log_complement, p.complement - p.value};
  }
};
using Normal = LocationScale<StandardNormal>;
using Cauchy = LocationScale<StandardCauchy>;
using Laplace = LocationScale<StandardLaplace>;
using Logistic = LocationScale<StandardLogistic>;

struct Student {
  MC_AT(4)(L x, L nu, L location, L scale) {
    const L inverse = L(1) / scale;
    const L z = (x - location) * inverse;
    nu = math::min(nu, L(far_out));  // it is normal by then
    const L log_root_nu = L(0.5) * math::log(nu);
    const auto is_far = math::abs(z) > L(far_out);
    const L growth = math::log1p(math::select(is_far, math::abs(z), z * z / nu));
    const L half_log = math::select(is_far, growth - log_root_nu, L(0.5) * growth);
    const L pull = (nu + L(1)) * math::select(is_far, L(1), z) / math::select(is_far, z, nu + z * z);
    const auto rising = math::log_rising(L(0.5) * nu, L(0.5));
    return {rising.value - log_root_nu - L(0.5 * math::log_pi) - math::log(scale) - (nu + L(1)) * half_log,
            {-pull * inverse, L(0.5) * (rising.derivative + (pull * z - L(1)) / nu) - half_log,
             pull * inverse, (pull * z - L(1)) * inverse}};
  }
};

/// The positive half of a distribution centered at 0.
template <class Whole>
struct Half {
  MC_AT(2)(L x, L scale) {
    const auto whole = Whole::at(x, L(0), scale);
    return restrict_to<L, 2>(x<L(0), scale> L(0),
                             {whole.value + L(math::log_two), {whole.derivatives[0], whole.derivatives[2]}});
  }
  MC_AT(3)(L x, L nu, L scale) {
    const auto whole = Whole::at(x, nu, L(0), scale);
    return restrict_to<L, 3>(
        x<L(0), scale> L(0),
        {whole.value + L(math::log_two), {whole.derivatives[0], whole.derivatives[1], whole.derivatives[3]}});
  }
};

struct LogNormal : TakesLogs<LogNormal> {
  MC_AT_LOGS(3)(const math::WithLogs<L>& x, L location, L scale) {
    const auto normal = Normal::at(x.log, location, scale);
    return restrict_to<L, 3>(
        x.value < L(0) || x.is_zero_or_infinite(), scale > L(0),
        {normal.value - x.log,
         {(normal.derivatives[0] - L(1)) * x.log_derivative, normal.derivatives[1], normal.derivatives[2]}});
  }
};

struct Exponential {
  MC_AT(2)(L x, L rate) {
    return restrict_to<L, 2>(x<L(0), rate> L(0), {math::log(rate) - rate * x, {-rate, L(1) / rate - x}});
  }
};

struct Gamma : TakesLogs<Gamma> {
  MC_AT_LOGS(3)(const math::WithLogs<L>& x, L shape, L rate) {
    const L log_rate = math::log(rate);
    const auto gamma = math::log_gamma(shape);
    return restrict_to<L, 3>(x.value < L(0) || x.value == L(math::infinity), shape > L(0) && rate > L(0),
                             {shape * log_rate - gamma.value + weighted(shape - L(1), x.log) - rate * x.value,
                              {weighted(shape - L(1), x.log_derivative) - rate * x.derivative,
                               log_rate + x.log - gamma.derivative, shape / rate - x.value}});
  }
};

struct InverseGamma : TakesLogs<InverseGamma> {
  MC_AT_LOGS(3)(const math::WithLogs<L>& x, L shape, L scale) {
    const L ratio = scale / x.value;
    const L log_ratio = math::log(scale) - x.log;
    const auto gamma = math::log_gamma(shape);
    return restrict_to<L, 3>(
        x.value < L(0) || x.is_zero_or_infinite(), shape > L(0) && scale > L(0),
        {shape * log_ratio - gamma.value - x.log - ratio,
         {(ratio - shape - L(1)) * x.log_derivative, log_ratio - gamma.derivative, (shape - ratio) / scale}});
  }
};

struct Weibull : TakesLogs<Weibull> {
  MC_AT_LOGS(3)(const math::WithLogs<L>& x, L shape, L scale) {
    const L log_ratio = x.log - math::log(scale);
    const L power = math::exp(shape * log_ratio);
    return restrict_to<L, 3>(x.value < L(0) || x.log == L(math::infinity), shape > L(0) && scale > L(0),
                             {math::log(shape / scale) + weighted(shape - L(1), log_ratio) - power,
                              {(shape - L(1) - shape * power) * x.log_derivative,
                               L(1) / shape + log_ratio * (L(1) - power), shape * (power - L(1)) / scale}});
  }
};

struct Beta : TakesLogs<Beta> {
  MC_AT_LOGS(3)(const math::WithLogs<L>& x, L a, L b) {
    const auto normaliser = log_beta(a, b);
    return restrict_to<L, 3>(
        x.value < L(0) || x.value > L(1), a > L(0) && b > L(0) && !math::is_nan(x.value),
        {weighted(a - L(1), x.log) + weighted(b - L(1), x.log_complement) - normaliser.value,
         {weighted(a - L(1), x.log_derivative) + weighted(b - L(1), x.log_complement_derivative),
          x.log - normaliser.derivatives[0], x.log_complement - normaliser.derivatives[1]}});
  }
};

struct Uniform {
  MC_AT(3)(L x, L lower, L upper) {
    const L inverse = L(1) / (upper - lower);
    return restrict_to<L, 3>(x < lower || x > upper, lower < upper && !math::is_nan(x),
                             {math::log(inverse), {L(0), inverse, -inverse}});
  }
};

}  // namespace detail

MC_DEFINE_FUNCTION(normal, Normal, 3)                       ///< x, mean, sd
MC_DEFINE_FUNCTION(student, Student, 4)                     ///< x, degrees of freedom, location, scale
MC_DEFINE_FUNCTION(cauchy, Cauchy, 3)                       ///< x, location, scale
MC_DEFINE_FUNCTION(laplace, Laplace, 3)                     ///< x, location, scale
MC_DEFINE_FUNCTION(logistic, Logistic, 3)                   ///< x, location, scale
MC_DEFINE_FUNCTION(half_normal, Half<detail::Normal>, 2)    ///< x, scale
MC_DEFINE_FUNCTION(half_cauchy, Half<detail::Cauchy>, 2)    ///< x, scale
MC_DEFINE_FUNCTION(half_student, Half<detail::Student>, 3)  ///< x, degrees of freedom, scale
MC_DEFINE_FUNCTION(log_normal, LogNormal, 3)                ///< x, mean and sd of log x
MC_DEFINE_FUNCTION(exponential, Exponential, 2)             ///< x, rate
MC_DEFINE_FUNCTION(gamma, Gamma, 3)                         ///< x, shape, rate
MC_DEFINE_FUNCTION(inverse_gamma, InverseGamma, 3)          ///< x, shape, scale
MC_DEFINE_FUNCTION(weibull, Weibull, 3)                     ///< x, shape, scale
MC_DEFINE_FUNCTION(beta, Beta, 3)                           ///< x, a, b
MC_DEFINE_FUNCTION(uniform, Uniform, 3)                     ///< x, lower, upper

}  // namespace mc
