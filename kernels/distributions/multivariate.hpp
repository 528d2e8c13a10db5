// Distributions over vectors, matrices and categories. They are built from the scalar operations.
#pragma once

#include <manychain/kernels/autodiff/matrices.hpp>
#include <manychain/kernels/distributions/continuous.hpp>
#include <manychain/kernels/distributions/discrete.hpp>

namespace mc {
namespace detail {

/// (a - 1) log x - lgamma(a): an element's share of a Dirichlet.
struct DirichletTerm : TakesLogs<DirichletTerm> {
  MC_AT_LOGS(2)(const math::WithLogs<L>& x, L a) {
    const auto gamma = math::log_gamma(a);
    return restrict_to<L, 2>(x.value<L(0), a> L(0) && !math::is_nan(x.value),
                             {weighted(a - L(1), x.log) - gamma.value,
                              {weighted(a - L(1), x.log_derivative), x.log - gamma.derivative}});
  }
};

/// log(inverse_logit(above) - inverse_logit(below)), for below < above.
struct LogLogisticInterval {
  MC_AT(2)(L below, L above) {
    const math::Logistic<L> low(below);
    const math::Logistic<L> high(above);
    const L width = math::select(above == below, L(0), above - below);  // equal infinities have no difference
    const L pull = L(1) / math::expm1(width);
    return {high.log_value + low.log_complement + math::log1m_exp(-width),
            {-low.value - pull, high.complement + pull}};
  }
};

struct LogBeta {
  MC_AT(2)(L a, L b) { return log_beta(a, b); }
};

/// The squared norm of factor^-1 x, where x is `last` with zeros before it. It reads the lower triangle only.
template <class Tape, VectorLike Last, MatrixLike Factor>
MC_INLINE Variable<Tape> whitened_square(Tape* tape, const Last& last, const Factor& factor) {
  const int zeros = factor.rows() - last.size();
  const LocalVector<Tape> whitened(tape, last.size());
  Variable<Tape> total(tape, 0);
  for (int i = 0; i < last.size(); ++i) {
    const int row = zeros + i;
    whitened[i] =
        (last[i] - mc::dot(factor.row(row).segment(zeros, i), whitened.segment(0, i))) / factor(row, row);
    total += mc::square(whitened[i]);
  }
  return total;
}

template <class Tape, VectorLike X, Operand Mean, MatrixLike Factor>
MC_INLINE Variable<Tape> multi_normal_cholesky(Tape* tape, const X& x, const Mean& mean,
                                               const Factor& factor) {
  check_sizes(x.size(), factor.rows());
  check_sizes(x.size(), factor.columns());
  Variable<Tape> total(tape, -0.5 * whitened_square(tape, x - mean, factor));
  for (int i = 0; i < x.size(); ++i) total -= mc::log(factor(i, i)) + math::log_root_two_pi;
  return total;
}

/// The sum of (first + step i) log factor(i, i).
template <MatrixLike Factor>
MC_INLINE auto log_diagonal(const Factor& factor, int first, int step) {
  Variable<typename Factor::Tape> total(factor.tape, 0);
  for (int i = 0; i < factor.rows(); ++i) total += (first + step * i) * mc::log(factor(i, i));
  return total;
}

}  // namespace detail

/// `concentrations` is a vector, or one number for all.
template <detail::VectorLike X, detail::Operand Concentrations>
MC_INLINE auto dirichlet(const X& x, Concentrations concentrations) {
  const auto terms = mc::sum(detail::apply<detail::DirichletTerm>(x, concentrations));
  if constexpr (detail::VectorLike<Concentrations>) {
    return terms + mc::log_gamma(mc::sum(concentrations));
  } else {
    return terms + mc::log_gamma(x.size() * concentrations);
  }
}

/// `factor` is the lower Cholesky factor of the covariance. `mean` is a vector, or one number for all.
template <detail::VectorLike X, detail::Operand Mean, detail::MatrixLike Factor>
MC_INLINE auto multi_normal_cholesky(const X& x, Mean mean, const Factor& factor) {
  return detail::multi_normal_cholesky(detail::tape_of(x, mean, factor), x, mean, factor);
}

/// It factorises the covariance at each call: for many vectors, call mc::cholesky once instead.
template <detail::VectorLike X, detail::Operand Mean, detail::MatrixLike Covariance>
MC_INLINE auto multi_normal(const X& x, Mean mean, const Covariance& covariance) {
  auto* const tape = detail::tape_of(x, mean, covariance);
  return detail::multi_normal_cholesky(tape, x, mean, detail::cholesky(tape, covariance));
}

/// The LKJ distribution of a correlation matrix, as a density of its Cholesky factor.
template <detail::MatrixLike Factor, detail::Scalar Shape>
MC_INLINE auto lkj_cholesky(const Factor& factor, Shape shape) {
  detail::check_sizes(factor.rows(), factor.columns());
  auto* const tape = detail::tape_of(factor, shape);
  using Value = detail::Variable<std::remove_pointer_t<decltype(tape)>>;
  const Value eta(tape, shape);
  Value total = mc::where(eta > 0, 0, detail::math::not_a_number);
  // The constant is Lewandowski, Kurowicka and Joe's (2009), a factor for each size of block.
  for (int i = 1; i < factor.rows(); ++i) {
    const auto half = eta + 0.5F * static_cast<float>(i - 1);
    total += (2 * eta + (factor.rows() - i - 3)) * mc::log(factor(i, i)) -
             i * ((2 * half - 1) * detail::math::log_two + detail::apply<detail::LogBeta>(half, half));
  }
  return total;
}

/// The Wishart distribution, as a density of the lower Cholesky factor. `scale` is the scale matrix's factor.
template <detail::MatrixLike Factor, detail::Scalar Freedom, detail::MatrixLike Scale>
MC_INLINE auto wishart_cholesky(const Factor& factor, Freedom freedom, const Scale& scale) {
  namespace math = detail::math;
  const int order = factor.rows();
  detail::check_sizes(order, factor.columns());
  detail::check_sizes(order, scale.rows());
  detail::check_sizes(order, scale.columns());
  auto* const tape = detail::tape_of(factor, freedom, scale);
  using Value = detail::Variable<std::remove_pointer_t<decltype(tape)>>;
  const Value nu(tape, freedom);
  Value total = mc::where(nu > order - 1, 0, math::not_a_number);
  for (int i = 0; i < order; ++i) {
    total -= 0.5 * detail::whitened_square(tape, mc::transpose(factor).row(i).segment(i, order - i), scale);
    total += (nu - (1 + i)) * mc::log(factor(i, i)) - nu * mc::log(scale(i, i)) -
             mc::log_gamma((nu - i) / 2) + (1 + i / 2.0 - nu / 2) * math::log_two - i * math::log_root_two_pi;
  }
  return total;
}

template <detail::MatrixLike Correlation, detail::Scalar Shape>
MC_INLINE auto lkj(const Correlation& correlation, Shape shape) {
  const auto factor = detail::cholesky(detail::tape_of(correlation, shape), correlation);
  return mc::lkj_cholesky(factor, shape) - detail::log_diagonal(factor, factor.rows() - 1, -1);
}

template <detail::MatrixLike Covariance, detail::Scalar Freedom, detail::MatrixLike Scale>
MC_INLINE auto wishart(const Covariance& covariance, Freedom freedom, const Scale& scale) {
  auto* const tape = detail::tape_of(covariance, freedom, scale);
  const auto factor = detail::cholesky(tape, covariance);
  return mc::wishart_cholesky(factor, freedom, detail::cholesky(tape, scale)) -
         detail::log_diagonal(factor, factor.rows(), -1) - factor.rows() * detail::math::log_two;
}

/// It is the Wishart density of the scale, but for powers of the two determinants.
template <detail::MatrixLike Covariance, detail::Scalar Freedom, detail::MatrixLike Scale>
MC_INLINE auto inverse_wishart(const Covariance& covariance, Freedom freedom, const Scale& scale) {
  auto* const tape = detail::tape_of(covariance, freedom, scale);
  const auto of_covariance = detail::cholesky(tape, covariance);
  const auto of_scale = detail::cholesky(tape, scale);
  return mc::wishart_cholesky(of_scale, freedom, of_covariance) + detail::log_diagonal(of_scale, 1, 1) -
         detail::log_diagonal(of_covariance, scale.rows() + 1, 0) - scale.rows() * detail::math::log_two;
}

/// They are independent Poisson counts, given their sum.
template <detail::VectorLike Counts, detail::VectorLike Probabilities>
MC_INLINE auto multinomial(const Counts& counts, const Probabilities& probabilities) {
  return mc::sum(mc::poisson(counts, probabilities) + probabilities) + mc::log_gamma(mc::sum(counts) + 1);
}

template <detail::VectorLike Counts, detail::VectorLike Logits>
MC_INLINE auto multinomial_logit(const Counts& counts, const Logits& logits) {
  return mc::sum(mc::poisson_log(counts, mc::log_softmax(logits))) + (1 + mc::log_gamma(mc::sum(counts) + 1));
}

/// Categories count from 0, as Builder::indices gives them.
template <detail::VectorLike Probabilities>
MC_INLINE auto categorical(int category, const Probabilities& probabilities) {
  return mc::log(probabilities[category]);
}

template <detail::VectorLike Logits>
MC_INLINE auto categorical_logit(int category, const Logits& logits) {
  return logits[category] - mc::log_sum_exp(logits);
}

/// There is one more category than there are cut points, which rise.
template <detail::Scalar Predictor, detail::VectorLike Cuts>
MC_INLINE auto ordered_logistic(int category, Predictor predictor, const Cuts& cuts) {
  detail::check_index("the categories of ordered_logistic", category, cuts.size() + 1);
  const bool is_first = category == 0;
  const bool is_last = category == cuts.size();
  const auto below = mc::where(is_first, -infinity, cuts[is_first ? 0 : category - 1] - predictor);
  const auto above = mc::where(is_last, infinity, cuts[is_last ? category - 1 : category] - predictor);
  return detail::apply<detail::LogLogisticInterval>(below, above);
}

}  // namespace mc
