// Each distribution's two tails, at a point inside its support. For a count, the point is a whole
// number below the largest.
#pragma once

#include <manychain/kernels/distributions/continuous.hpp>
#include <manychain/kernels/distributions/discrete.hpp>
#include <manychain/kernels/distributions/incomplete.hpp>

/// Opens the tails of a distribution, on duals of the type D.
#define MC_TAILS     \
  template <class D> \
  MC_INLINE Tails<D> tails

namespace mc::detail {

template <class D>
struct Range {
  D lowest, highest;
};

template <class Distribution, class D, class... Rest>
MC_INLINE Range<D> support_of(Distribution /*unused*/, const D& /*first*/, const Rest&... /*rest*/) {
  return {0, math::infinity};
}
// clang-format off
template <class S, class D> MC_INLINE Range<D> support_of(LocationScale<S>, const D&, const D&) { return {-math::infinity, math::infinity}; }
template <class D> MC_INLINE Range<D> support_of(Student, const D&, const D&, const D&) { return {-math::infinity, math::infinity}; }
template <class D> MC_INLINE Range<D> support_of(Beta, const D&, const D&) { return {0, 1}; }
template <class D> MC_INLINE Range<D> support_of(Uniform, const D& lower, const D& upper) { return {lower, upper}; }
template <class D> MC_INLINE Range<D> support_of(Binomial, const D& trials, const D&) { return {0, trials}; }
template <class D> MC_INLINE Range<D> support_of(BinomialLogit, const D& trials, const D&) { return {0, trials}; }
template <class D> MC_INLINE Range<D> support_of(BetaBinomial, const D& trials, const D&, const D&) { return {0, trials}; }
// clang-format on

MC_TAILS(StandardNormal, const D& z) {
  const math::NormalTails p(z.value);
  return {z.through(p.log_value, p.derivative), z.through(p.log_complement, -p.complement_derivative)};
}
MC_TAILS(StandardLogistic, const D& z) {
  const math::Logistic p(z.value);
  return {z.through(p.log_value, p.complement), z.through(p.log_complement, -p.value)};
}
/// The distance from 0, taken as z itself at 0 so that the derivative agrees with the tail chosen.
template <class D>
MC_INLINE D size_of_standard(const D& z) {
  return (-z).where(z.value < 0, z);
}
MC_TAILS(StandardLaplace, const D& z) {
  return Tails<D>::from_one(z.value < 0, -size_of_standard(z) - math::log_two);
}
MC_TAILS(StandardCauchy, const D& z) {
  using L = typename D::Lane;
  const D size = size_of_standard(z);
  const D angle = size.through(math::atan(L(1) / math::abs(z.value)), L(-1) / (L(1) + z.value * z.value));
  return Tails<D>::from_one(z.value < 0, angle.log() - math::log_pi);
}
template <class Standard, class D>
MC_INLINE Tails<D> tails(LocationScale<Standard>, const D& x, const D& location, const D& scale) {
  return tails(Standard(), (x - location) / scale);
}

MC_TAILS(Student, const D& x, const D& nu, const D& location, const D& scale) {
  using L = typename D::Lane;
  const D z = (x - location) / scale;
  const D size = size_of_standard(z);
  // The beta form has no derivative at the center, where the tail is 1/2 less the density times z.
  const auto central = size.value < L(is_single<L> ? 1e-3 : 1e-6);
  const D beyond = incomplete_beta(0.5 * nu, D(0.5), nu.log() - 2 * D(1).where(central, size).log()).lower;
  const D peak = nu.through(math::exp(Student::at(L(0), nu.value, L(0), L(1)).value), L(0));
  return Tails<D>::from_one(z.value < 0, (-2 * peak * size).log1p().where(central, beyond) - math::log_two);
}

/// Next to 0 the lower tail would be a small difference. There it is the two-point Gauss rule on the even
/// density: x times the density at x / sqrt(3), with a relative error under (x / scale)^4.
template <class Whole, class D, class... Shape>
MC_INLINE Tails<D> folded(const D& x, const D& scale, const Shape&... shape) {
  using L = typename D::Lane;
  const D upper = tails(Whole(), x, shape..., D(0), scale).upper + math::log_two;
  const D node = x * 0.57735026918962576451;
  const auto density = Half<Whole>::at(node.value, shape.value..., scale.value);
  const D log_density = ((node.through(density.value, density.derivatives[0]) + ... +
                          shape.through(0, density.derivatives[1])) +
                         scale.through(0, density.derivatives[1 + sizeof...(Shape)]));
  const auto is_near = x.value < L(is_single<L> ? 2e-2 : 5e-4) * scale.value;
  return Tails<D>::from_one(is_near, (x.log() + log_density).where(is_near, upper));
}
template <class Whole, class D>
MC_INLINE Tails<D> tails(Half<Whole>, const D& x, const D& scale) {
  return folded<Whole>(x, scale);
}
MC_TAILS(Half<Student>, const D& x, const D& nu, const D& scale) { return folded<Student>(x, scale, nu); }

MC_TAILS(LogNormal, const D& x, const D& location, const D& scale) {
  return tails(Normal(), x.log(), location, scale);
}
MC_TAILS(Exponential, const D& x, const D& rate) { return {(-rate * x).log_complement(), -rate * x}; }
MC_TAILS(Weibull, const D& x, const D& shape, const D& scale) {
  const D log_hazard = shape * (x.log() - scale.log());
  const Tails<D> whole = tails(Exponential(), log_hazard.exp(), D(1));
  return {log_hazard.where(log_hazard.value < -40, whole.lower), whole.upper};  // the hazard may underflow
}
MC_TAILS(Uniform, const D& x, const D& lower, const D& upper) {
  const D log_width = (upper - lower).log();
  return {(x - lower).log() - log_width, (upper - x).log() - log_width};
}
MC_TAILS(Gamma, const D& x, const D& shape, const D& rate) {
  return incomplete_gamma(shape, rate * x, rate.log() + x.log());
}
MC_TAILS(InverseGamma, const D& x, const D& shape, const D& scale) {
  return incomplete_gamma(shape, scale / x, scale.log() - x.log()).reversed();
}
MC_TAILS(Beta, const D& x, const D& a, const D& b) {
  return incomplete_beta(a, b, x.template through<Logit>());
}

MC_TAILS(Poisson, const D& y, const D& mean) { return incomplete_gamma(y + 1, mean, mean.log()).reversed(); }
MC_TAILS(PoissonLog, const D& y, const D& log_mean) {
  return incomplete_gamma(y + 1, log_mean.exp(), log_mean).reversed();
}
MC_TAILS(BinomialLogit, const D& y, const D& trials, const D& logit) {
  return incomplete_beta(trials - y, y + 1, -logit);
}
MC_TAILS(Binomial, const D& y, const D& trials, const D& p) {
  return tails(BinomialLogit(), y, trials, p.template through<Logit>());
}
MC_TAILS(NegativeBinomialLog, const D& y, const D& log_mean, const D& shape) {
  return incomplete_beta(shape, y + 1, shape.log() - log_mean);
}
MC_TAILS(NegativeBinomial, const D& y, const D& mean, const D& shape) {
  return tails(NegativeBinomialLog(), y, mean.log(), shape);
}

/// It has no closed form, so this costs a term for each possible count.
MC_TAILS(BetaBinomial, const D& y, const D& trials, const D& a, const D& b) {
  using L = typename D::Lane;
  Tails<D> sums{-math::infinity, -math::infinity};
  for (int count = 0; math::any(L(count) <= trials.value); ++count) {
    const auto term = BetaBinomial::at(L(count), trials.value, a.value, b.value);
    const D log_probability = a.through(term.value, term.derivatives[2]) + b.through(0, term.derivatives[3]);
    const auto is_lower = L(count) <= y.value;
    const D grown = D::template of<LogSumExp>(sums.lower.where(is_lower, sums.upper), log_probability);
    sums = {grown.where(is_lower, sums.lower), sums.upper.where(is_lower, grown)};
  }
  return sums;
}

}  // namespace mc::detail

#undef MC_TAILS
