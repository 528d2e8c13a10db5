// Sums, products and factorisations of vectors and matrices, and a fixed-step ODE solver.
#pragma once

#include <manychain/kernels/autodiff/logarithms.hpp>

namespace mc {
namespace detail {

// These adjoint expressions compute a vector's elements again, so a sum over one that cannot change needs no
// tape.

template <class Terms>
struct SumAdjoint {
  Terms terms;

  template <class Lane, class Sink>
  MC_INLINE void backward(Lane adjoint, const Sink& sink) const {
    if constexpr (MaySplit<typename Terms::Tape>) {
      if (terms.tape->shares_sum(terms.size())) return sink(record_own_part(), adjoint);
    }
    for (int k = 0; k < terms.size(); ++k) terms.element(k).adjoint_expression().backward(adjoint, sink);
  }

  /// Returns the slot of the whole sum.
  MC_INLINE int record_own_part() const {
    auto* const tape = terms.tape;
    const int slot = tape->new_slot();
    for_own_rows(tape, terms.size(), [&](int k) { tape->connect(slot, terms.element(k)); });
    tape->add_edge(slot, slot, 0);
    return slot;
  }
};

template <class Terms, class Lane>
struct LogSumExpAdjoint {
  Lane largest, total;
  Terms terms;

  template <class Sink>
  MC_INLINE void backward(Lane adjoint, const Sink& sink) const {
    const Lane scale = adjoint / total;
    for (int k = 0; k < terms.size(); ++k) {
      auto term = terms.element(k);
      term.adjoint_expression().backward(scale * math::exp(term.value - largest), sink);
    }
  }
};

/// A result over elements that may change is recorded at once.
template <class Terms, class AdjointExpression>
MC_INLINE auto reduced(const Terms& terms, typename Terms::Tape::Lane value,
                       AdjointExpression adjoint_expression) {
  Traced<typename Terms::Tape, AdjointExpression> result(terms.tape, value, adjoint_expression);
  if constexpr (Terms::is_mutable) {
    return Variable<typename Terms::Tape>(result);
  } else {
    return result;
  }
}

template <class Data, class Parameters>
concept DataAndParameters = requires(const Data data, const Parameters parameters) {
  data.following;
  parameters.slot;
};

template <class Data, class Parameters>
MC_INLINE auto row_product(const Data& row, const Parameters& parameters) {
  using Tape = typename Parameters::Tape;
  using Real = RealOf<typename Tape::Lane>;
  check_sizes(row.size(), parameters.size());
  Tape* const tape = parameters.tape;
  if constexpr (Tape::inspects) {
    MC_ON_HOST(tape->inspector->note_row_product({row.in_double.host,
                                                  {row.in_double.device, row.in_single.device},
                                                  row.size(),
                                                  row.following,
                                                  parameters.slot}));
  }
  RowAdjoint<Real> adjoint_expression{{row.template as<Real>(), row.size(), parameters.slot}, {}};
  typename Tape::Lane value;
  if constexpr (Tape::multiplies_blocks) {
    value = tape->row_products.multiply(adjoint_expression.factors,
                                        row.following >= (block_rows - 1L) * row.size(), parameters.values,
                                        tape->adjoints, adjoint_expression.place);
  } else {
    value = adjoint_expression.factors.template product<typename Tape::Lane>(parameters.values);
  }
  return Traced<Tape, RowAdjoint<Real>>(tape, value, adjoint_expression);
}

}  // namespace detail

template <detail::VectorLike Terms>
MC_INLINE auto sum(const Terms& terms) {
  if constexpr (detail::Active<Terms>) {
    typename Terms::Tape::Lane total(0);
    if constexpr (detail::MaySplit<typename Terms::Tape>) {
      if (terms.tape->shares_sum(terms.size())) {
        detail::for_own_rows(terms.tape, terms.size(), [&](int k) { total += terms.element(k).value; });
        return detail::reduced(terms, terms.tape->total(total), detail::SumAdjoint<Terms>{terms});
      }
    }
    for (int k = 0; k < terms.size(); ++k) total += terms.element(k).value;
    return detail::reduced(terms, total, detail::SumAdjoint<Terms>{terms});
  } else {
    double total = 0;
    for (int k = 0; k < terms.size(); ++k) total += terms.element(k);
    return total;
  }
}

template <detail::VectorLike A, detail::VectorLike B>
MC_INLINE auto dot(const A& a, const B& b) {
  if constexpr (detail::DataAndParameters<A, B>) {
    return detail::row_product(a, b);
  } else if constexpr (detail::DataAndParameters<B, A>) {
    return detail::row_product(b, a);
  } else {
    return sum(a * b);
  }
}

/// It finds the largest element first, so that no exponential waits for another.
template <detail::VectorLike Terms>
requires detail::Active<Terms> MC_INLINE auto log_sum_exp(const Terms& terms) {
  namespace math = detail::math;
  using Lane = typename Terms::Tape::Lane;
  Lane largest(-math::infinity);
  Lane total(0);
  for (int k = 0; k < terms.size(); ++k) largest = math::max(largest, terms.element(k).value);
  largest = math::select(math::is_finite(largest), largest, Lane(0));
  for (int k = 0; k < terms.size(); ++k) total += math::exp(terms.element(k).value - largest);
  return detail::reduced(terms, largest + math::log(total),
                         detail::LogSumExpAdjoint<Terms, Lane>{largest, total, terms});
}

template <detail::VectorLike Logits>
requires detail::Active<Logits> MC_INLINE auto log_softmax(const Logits& logits) {
  return logits - detail::Variable<typename Logits::Tape>(mc::log_sum_exp(logits));
}

template <detail::VectorLike Logits>
requires detail::Active<Logits> MC_INLINE auto softmax(const Logits& logits) {
  return mc::exp(mc::log_softmax(logits));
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
