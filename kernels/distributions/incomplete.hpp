// The regularised incomplete gamma and beta functions, in logs and with derivatives in every argument.
// Each computes its smaller tail directly, by the series and fractions of DLMF 8.7, 8.9 and 8.17.
#pragma once

#include <manychain/kernels/distributions/dual.hpp>
#include <manychain/kernels/distributions/support.hpp>

namespace mc::detail {

/// log P(X <= x) and log P(X > x).
template <class D>
struct Tails {
  D lower, upper;

  static MC_INLINE Tails from_one(MaskOf<typename D::Lane> is_lower, const D& tail) {
    const D other = tail.log_complement();
    return {tail.where(is_lower, other), other.where(is_lower, tail)};
  }
  MC_INLINE Tails reversed() const { return {upper, lower}; }
};

/// Terms needed grow as the root of the shapes. One that has not converged by then gives NaN.
inline constexpr int most_terms = 20'000;

/// Tells which chains still need terms of a result of about 1.
template <class L>
struct Convergence {
  /// A fraction can end for its value and go on for its derivatives. But those are in the caller's units, and
  /// at a small scale their rounding alone would never settle.
  L spare_terms = L(200);

  template <int count>
  MC_INLINE MaskOf<L> still_matters(const Dual<L, count>& step) {
    const L tolerance(is_single<L> ? 3e-7 : 6e-16);
    L steepest(0);
    for (const L& derivative : step.derivatives) steepest = math::max(steepest, math::abs(derivative));
    const auto moves_value = math::abs(step.value) > tolerance;
    spare_terms = spare_terms - math::select(moves_value, L(0), L(1));
    return (moves_value || L(0.01) * steepest > tolerance) && spare_terms > L(0);
  }
};

/// b0 + a1 / (b1 + a2 / (b2 + ...)), by Lentz's method. term(n, a, b) sets the nth pair.
template <class D, class Term>
MC_INLINE D continued_fraction(const D& first, Term term) {
  D value = first;
  D numerators = first;
  D denominators = 0;
  auto open = first.value == first.value;
  Convergence<typename D::Lane> convergence;
  for (int n = 1; n < most_terms && math::any(open); ++n) {
    D a = 0;
    D b = 0;
    term(n, a, b);
    denominators = 1 / (b + a * denominators);
    numerators = b + a / numerators;
    const D factor = numerators * denominators;
    value = (value * factor).where(open, value);
    open = open && convergence.still_matters(factor - 1);
  }
  return D(math::not_a_number).where(open, value);
}

/// The caller may know `log_x` where x has underflowed.
template <class D>
MC_OUTLINE Tails<D> incomplete_gamma(const D& shape, const D& x, const D& log_x) {
  const auto use_series = x.value < shape.value + 1;
  // Each chain runs both, so the one that it does not need gets a point where it ends at once.
  const D near = x.where(use_series, 0);
  D term = 1;
  D series = 1;
  auto open = use_series;
  Convergence<typename D::Lane> convergence;
  for (int n = 1; n < most_terms && math::any(open); ++n) {
    term = term * near / (shape + n);
    series = (series + term).where(open, series);
    open = open && convergence.still_matters(term / series * n);
  }
  series = D(math::not_a_number).where(open, series);
  const D start = D(1e10).where(use_series, x + 1 - shape);
  const D fraction = continued_fraction(start, [&](int n, D& a, D& b) {
    a = n * (shape - n);
    b = start + 2 * n;
  });
  const D log_front = shape * log_x - x - shape.template through<LogGamma>();
  return Tails<D>::from_one(use_series, log_front + (series / shape).where(use_series, 1 / fraction).log());
}

/// It takes x by its log odds, which hold the digits of both x and 1 - x.
template <class D>
MC_OUTLINE Tails<D> incomplete_beta(const D& first_shape, const D& second_shape, const D& logit) {
  const auto is_lower = math::Logistic(logit.value).value * (first_shape.value + second_shape.value + 2) <
                        first_shape.value + 1;
  const D a = first_shape.where(is_lower, second_shape);
  const D b = second_shape.where(is_lower, first_shape);
  const D near_logit = logit.where(is_lower, -logit);
  const D near = near_logit.template through<InverseLogit>();
  const auto odd = [&](int m) { return -(a + m) * (a + b + m) * near / ((a + 2 * m) * (a + (2 * m + 1))); };
  const auto even = [&](int m) { return m * (b - m) * near / ((a + (2 * m - 1)) * (a + 2 * m)); };
  // Two terms at a time: an even one alone can be tiny long before the fraction has converged.
  const D fraction = continued_fraction(1 + odd(0), [&](int m, D& numerator, D& denominator) {
    numerator = -odd(m - 1) * even(m);
    denominator = 1 + even(m) + odd(m);
  });
  const auto normaliser = log_beta(a.value, b.value);
  const D log_normaliser =
      a.through(normaliser.value, normaliser.derivatives[0]) + b.through(0, normaliser.derivatives[1]);
  const D log_far = -near_logit.template through<Softplus>();
  const D log_near = -(-near_logit).template through<Softplus>();
  return Tails<D>::from_one(is_lower, a * log_near + b * log_far - log_normaliser - (a * fraction).log());
}

}  // namespace mc::detail
