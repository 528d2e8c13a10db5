// One model that is every distribution and function: its log density is the chosen one at its parameters.
#pragma once

#include <manychain/model.hpp>

namespace mc::test {

// Each row is a name and its number of operands. They are the variate and then the parameters.
// clang-format off
#define UNIVARIATE_DISTRIBUTIONS(X)                                                                        \
  X(normal, 3) X(student, 4) X(cauchy, 3) X(laplace, 3) X(logistic, 3) X(half_normal, 2) X(half_cauchy, 2) \
  X(half_student, 3) X(log_normal, 3) X(exponential, 2) X(gamma, 3) X(inverse_gamma, 3) X(weibull, 3)      \
  X(beta, 3) X(uniform, 3) X(binomial, 3) X(binomial_logit, 3) X(beta_binomial, 4) X(poisson, 2)           \
  X(poisson_log, 2) X(negative_binomial, 3) X(negative_binomial_log, 3)
#define UNARY_FUNCTIONS(X)                                                                                 \
  X(abs) X(square) X(sqrt) X(exp) X(expm1) X(log) X(log1p) X(sin) X(cos) X(atan) X(tanh) X(logit)          \
  X(inverse_logit) X(softplus) X(tan) X(asin) X(acos) X(sinh) X(cosh) X(erf) X(log10) X(floor) X(log_gamma)
#define BINARY_FUNCTIONS(X) X(pow) X(min) X(max) X(log_sum_exp) X(atan2) X(fmod)
// clang-format on

enum class Entry {
#define AS_ENUMERATOR(name, operands) name,
  UNIVARIATE_DISTRIBUTIONS(AS_ENUMERATOR)
#undef AS_ENUMERATOR
      bernoulli,
  bernoulli_logit,
  censored_normal,
  categorical,
  categorical_logit,
  ordered_logistic,
  dirichlet,
  multi_normal,
  lkj,
  mixture,
  log_mix,
  kepler,
  root_of_root,
  interpolation,
#define AS_ENUMERATOR(name) name,
  UNARY_FUNCTIONS(AS_ENUMERATOR) BINARY_FUNCTIONS(AS_ENUMERATOR)
#undef AS_ENUMERATOR
};

struct Catalogue {
  /// Where a truncation's bounds are, among the operands.
  static constexpr int lower = 4, upper = 5;
  static constexpr int operands = 12;

  Entry which;
  bool is_truncated;
  int category;
  Vector x;
  Interpolation table;

  explicit Catalogue(Builder& b)
      : which(static_cast<Entry>(b.integer("which"))),
        is_truncated(b.has("truncated")),
        category(b.has("category") ? b.integer("category") : 0),
        x(b.vector("x", operands)),
        table(b.has("knots") ? b.column("knots") : b.column("knots", {0, 1}),
              b.has("knots") ? b.column("heights") : b.column("heights", {0, 1})) {}

  template <class At>
  MC_FN void density(At& at) const {
    const auto v = at(x);
    const auto square = detail::MatrixOf<std::remove_const_t<decltype(v)>>(v.segment(3, 9), 3, 3);
    const auto add = [&](const auto& term) {
      if (is_truncated) {
        at.prior(truncated(term, v[lower], v[upper]));
      } else {
        at.prior(term);
      }
    };
    switch (which) {
#define OPERANDS_2 v[0], v[1]
#define OPERANDS_3 OPERANDS_2, v[2]
#define OPERANDS_4 OPERANDS_3, v[3]
#define AS_CASE(name, count) \
  case Entry::name: return add(mc::name(OPERANDS_##count));
      UNIVARIATE_DISTRIBUTIONS(AS_CASE)
#undef AS_CASE
      case Entry::bernoulli: return at.prior(bernoulli(v[0], v[1]));
      case Entry::bernoulli_logit: return at.prior(bernoulli_logit(v[0], v[1]));
      case Entry::censored_normal:
        return at.prior(log_cdf(normal(v[0], v[1], v[2])) + 2 * log_ccdf(normal(v[0], v[1], v[2])));
      case Entry::categorical: return at.prior(categorical(category, v.segment(0, 3)));
      case Entry::categorical_logit: return at.prior(categorical_logit(category, v.segment(0, 3)));
      case Entry::ordered_logistic: return at.prior(ordered_logistic(category, v[0], v.segment(1, 2)));
      case Entry::dirichlet: return at.prior(dirichlet(v.segment(0, 3), v.segment(3, 3)));
      case Entry::multi_normal: return at.prior(multi_normal(v.segment(0, 3), 0.5, square));
      case Entry::lkj: return at.prior(lkj_cholesky(square, v[0]));
      case Entry::mixture: return at.prior(mixture(v.segment(0, 3), v.segment(3, 3)));
      case Entry::kepler:
        return at.prior(
            root([](auto anomaly, auto e, auto mean) { return anomaly - e * sin(anomaly) - mean; }, -8, 8,
                 v[0], v[1]));
      case Entry::root_of_root: {
        const auto squared = [](auto side, auto area) { return side * side - area; };
        return at.prior(root(squared, 0, 9, root(squared, 0, 9, v[0])));
      }
      case Entry::interpolation: return at.prior(table(v[0]));
      case Entry::log_mix:
        return at.prior(log_mix(v[0], v[1], v[2]));
// The factor can make the argument a constant, and the likelihood's slope must outlive whatever that does.
#define AS_CASE(name) \
  case Entry::name: return at.prior(mc::name(v[0] * v[1])), at.likelihood(v[0] * v[2]);
        UNARY_FUNCTIONS(AS_CASE)
#undef AS_CASE
#define AS_CASE(name) \
  case Entry::name: return at.prior(mc::name(v[0], v[1]));
        BINARY_FUNCTIONS(AS_CASE)
#undef AS_CASE
    }
  }
};

}  // namespace mc::test
