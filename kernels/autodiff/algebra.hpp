// Sums, products and factorisations of vectors and matrices, and a fixed-step ODE solver.
#pragma once

#include <manychain/kernels/autodiff/variable.hpp>

namespace mc {
namespace detail {

/// The sum of a vector that cannot change. Its elements are computed again for the gradient, so it
/// needs no tape.
template <class Terms>
struct LazySum : ExpressionBase<typename Terms::Tape> {
  using Lane = typename Terms::Tape::Lane;
  Terms terms;

  MC_INLINE explicit LazySum(const Terms& given)
      : ExpressionBase<typename Terms::Tape>(given.tape, Lane(0)), terms(given) {
    Lane total(0);
    for (int k = 0; k < terms.size(); ++k) total += terms.element(k).value;
    this->value = total;
  }

  template <class Sink>
  MC_INLINE void backward(Lane adjoint, const Sink& sink) const {
    for (int k = 0; k < terms.size(); ++k) terms.element(k).backward(adjoint, sink);
  }
};

}  // namespace detail

template <detail::VectorLike Terms>
MC_INLINE auto sum(const Terms& terms) {
  if constexpr (!detail::Active<Terms>) {
    double total = 0;
    for (int k = 0; k < terms.size(); ++k) total += terms.element(k);
    return total;
  } else if constexpr (!Terms::is_mutable) {
    return detail::LazySum<Terms>(terms);
  } else {
    detail::Variable<typename Terms::Tape> total(terms.tape, 0, terms.tape->new_slot());
    for (int k = 0; k < terms.size(); ++k) {
      const auto term = terms.element(k);
      total.value += term.value;
      terms.tape->connect(total.slot, term);
    }
    return total;
  }
}

template <detail::VectorLike A, detail::VectorLike B>
MC_INLINE auto dot(const A& a, const B& b) {
  return sum(a * b);
}

template <detail::VectorLike Terms>
requires detail::Active<Terms> MC_INLINE auto log_sum_exp(const Terms& terms) {
  detail::Variable<typename Terms::Tape> total(terms.tape, -infinity);
  for (int k = 0; k < terms.size(); ++k) total = detail::apply<detail::LogSumExp>(total, terms.element(k));
  return total;
}

/// The log density of a mixture, from each component's weight and log density.
template <detail::VectorLike Weights, detail::VectorLike Terms>
MC_INLINE auto mixture(const Weights& weights, const Terms& log_densities) {
  return mc::log_sum_exp(mc::log(weights) + log_densities);
}

namespace detail {

template <class Left, class Right>
struct MatrixTimesVector : Subscripted<MatrixTimesVector<Left, Right>> {
  using Tape = TapeOf<Left, Right>;
  static constexpr bool is_mutable = Right::is_mutable || decltype(Left::elements)::is_mutable;
  static constexpr const char* name = "a matrix times a vector";

  Tape* tape;
  Left matrix;
  Right vector;

  MC_INLINE MatrixTimesVector(const Left& left, const Right& right)
      : tape(tape_of(left, right)), matrix(left), vector(right) {}
  MC_INLINE int size() const { return matrix.rows(); }
  MC_INLINE auto element(int index) const { return mc::dot(matrix.row(index), vector); }
};

template <class Tape, MatrixLike Square>
MC_INLINE auto cholesky(Tape* tape, const Square& square) {
  check_sizes(square.rows(), square.columns());
  const auto lower = local_matrix(tape, square.rows(), square.rows());
  for (int i = 0; i < square.rows(); ++i) {
    for (int j = 0; j <= i; ++j) {
      const auto rest = square(i, j) - mc::dot(lower.row(i).segment(0, j), lower.row(j).segment(0, j));
      if (j < i) {
        lower(i, j) = rest / lower(j, j);
      } else {
        lower(i, j) = mc::sqrt(rest);
      }
    }
  }
  return lower;
}

}  // namespace detail

template <detail::MatrixLike Left, detail::VectorLike Right>
MC_INLINE auto operator*(const Left& matrix, const Right& vector) {
  return detail::MatrixTimesVector<Left, Right>(matrix, vector);
}

/// The lower factor, from the lower triangle. It holds NaNs if the matrix is not positive definite.
template <detail::MatrixLike Square>
requires detail::Active<Square> MC_INLINE auto cholesky(const Square& square) {
  return detail::cholesky(square.tape, square);
}

/// Takes `state` from the time `from` to `to`, in classical Runge-Kutta steps.
/// derivative(time, state, rates) sets the rates.
template <class Tape, class Derivative>
MC_INLINE void integrate(const detail::LocalVector<Tape>& state, double from, double to, int steps,
                         Derivative derivative) {
  const detail::LocalVector<Tape> rates(state.tape, state.size());
  const detail::LocalVector<Tape> probe(state.tape, state.size());
  const detail::LocalVector<Tape> next(state.tape, state.size());
  const double step = (to - from) / steps;
  const Number half = step / 2, whole = step, third = step / 3, sixth = step / 6;
  for (int done = 0; done < steps; ++done) {
    probe.assign(state);
    next.assign(state);
    MC_NO_UNROLL
    for (int stage = 0; stage < 4; ++stage) {
      const bool is_middle = stage == 1 || stage == 2;
      derivative(from + step * (done + (is_middle ? 0.5 : stage / 3.0)), probe, rates);
      next.assign(next + (is_middle ? third : sixth) * rates);
      if (stage < 3) probe.assign(state + (stage == 2 ? whole : half) * rates);
    }
    state.assign(next);
  }
}

}  // namespace mc
