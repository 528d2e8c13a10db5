// Solves, determinants and symmetric eigenproblems. The values come from math/dense.hpp, with its pivots and
// sweeps, and nothing of that is recorded. One step of first-order correction then gives them their gradient.
#pragma once

#include <manychain/kernels/autodiff/matrices.hpp>
#include <manychain/kernels/math/dense.hpp>

namespace mc {
namespace detail {

/// Values that differ from chain to chain, but have no derivatives.
template <class TapeType>
struct Frozen : Subscripted<Frozen<TapeType>> {
  using Tape = TapeType;
  static constexpr bool is_mutable = false;
  static constexpr const char* name = "a decomposition";

  Tape* tape;
  Array<typename Tape::Lane> values;
  int count;

  MC_INLINE int size() const { return count; }
  MC_INLINE Traced<Tape, NoAdjoint> element(int index) const { return {tape, values[index], {}}; }
  MC_INLINE Frozen segment(int first, int size) const { return {{}, tape, values.from(first), size}; }
};

template <class Tape>
MC_INLINE Frozen<Tape> frozen(Tape* tape, int count) {
  return {{}, tape, tape->take(count), count};
}

template <class Tape, VectorLike Vector>
MC_INLINE Frozen<Tape> freeze(Tape* tape, const Vector& vector) {
  const Frozen<Tape> copy = frozen(tape, vector.size());
  for (int k = 0; k < copy.count; ++k) copy.values[k] = value_of<typename Tape::Lane>(vector.element(k));
  return copy;
}

template <class Tape>
struct Inverted {
  MatrixOf<Frozen<Tape>> inverse;
  Array<typename Tape::Lane> determinant;  ///< its log size, and its sign

  template <MatrixLike Square>
  MC_INLINE Inverted(Tape* tape, const Square& square)
      : inverse(frozen(tape, square.rows() * square.rows()), square.rows(), square.rows()),
        determinant(tape->take(2)) {
    check_sizes(square.rows(), square.columns());
    dense::invert(freeze(tape, mc::flatten(square)).values, inverse.elements.values, determinant,
                  square.rows());
  }

  /// Its derivatives are those of the log determinant.
  template <MatrixLike Square>
  MC_INLINE Variable<Tape> trace_with(const Square& square) const {
    return mc::dot(mc::flatten(mc::transpose(inverse)), mc::flatten(square));
  }

  template <MatrixLike Square, VectorLike Right>
  MC_INLINE void solve(const Square& square, const Right& right, const LocalVector<Tape>& solution) const {
    const Frozen<Tape> guess = freeze(inverse.tape, inverse * right);
    const LocalVector<Tape> residual(inverse.tape, guess.size());
    residual.assign(right - square * guess);
    solution.assign(guess + inverse * residual);
  }
};

template <class Tape>
struct Eigensystem {
  LocalVector<Tape> values;
  MatrixOf<LocalVector<Tape>> vectors;
};

}  // namespace detail

/// The x with square * x = right, for a vector or a matrix. It is not finite if `square` is singular.
template <detail::MatrixLike Square, class Right>
requires(detail::Active<Square> || detail::Active<Right>) MC_INLINE
    auto solve(const Square& square, const Right& right) {
  using Tape = detail::TapeOf<Square, Right>;
  Tape* const tape = detail::tape_of(square, right);
  const detail::Inverted<Tape> inverted(tape, square);
  if constexpr (detail::MatrixLike<Right>) {
    const auto columns = detail::local_matrix(tape, right.columns(), right.rows());
    for (int j = 0; j < right.columns(); ++j)
      inverted.solve(square, mc::transpose(right).row(j), columns.row(j));
    return mc::transpose(columns);
  } else {
    const detail::LocalVector<Tape> solution(tape, right.size());
    inverted.solve(square, right, solution);
    return solution;
  }
}

template <detail::MatrixLike Square>
requires detail::Active<Square> MC_INLINE auto inverse(const Square& square) {
  const auto identity = detail::frozen(square.tape, square.rows() * square.rows());
  detail::dense::set_identity(identity.values, square.rows());
  return mc::solve(square, detail::MatrixOf(identity, square.rows(), square.rows()));
}

/// Of the determinant's size.
template <detail::MatrixLike Square>
requires detail::Active<Square> MC_INLINE auto log_determinant(const Square& square) {
  const detail::Inverted<typename Square::Tape> inverted(square.tape, square);
  return detail::function_of(inverted.trace_with(square), inverted.determinant[0],
                             typename Square::Tape::Lane(1));
}

template <detail::MatrixLike Square>
requires detail::Active<Square> MC_INLINE auto determinant(const Square& square) {
  const detail::Inverted<typename Square::Tape> inverted(square.tape, square);
  const auto value = inverted.determinant[1] * detail::math::exp(inverted.determinant[0]);
  return detail::function_of(inverted.trace_with(square), value, value);
}

/// Its `values` rise, and its `vectors` are columns, each of either sign.
template <detail::MatrixLike Square>
requires detail::Active<Square> MC_INLINE auto symmetric_eigen(const Square& square) {
  using Tape = typename Square::Tape;
  using Lane = typename Tape::Lane;
  Tape* const tape = square.tape;
  const int n = square.rows();
  detail::check_sizes(n, square.columns());
  const detail::MatrixOf basis(detail::frozen(tape, n * n), n, n);
  const detail::Array<Lane> values = tape->take(n);
  detail::dense::eigen(detail::freeze(tape, mc::flatten(square)).values, basis.elements.values, values, n);

  const detail::Eigensystem<Tape> found{{tape, n}, detail::local_matrix(tape, n, n)};
  const auto mixing = detail::local_matrix(tape, n, n);
  mc::flatten(found.vectors).assign(mc::flatten(square * basis));
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      const auto change = (mc::transpose(basis) * found.vectors)(i, j);
      if (i == j) found.values[i] = detail::function_of(change, values[i], Lane(1));
      mixing(i, j) = detail::function_of(change, Lane(i == j ? 1 : 0),
                                         i == j ? Lane(0) : Lane(1) / (values[j] - values[i]));
    }
  }
  mc::flatten(found.vectors).assign(mc::flatten(basis * mixing));
  return found;
}

}  // namespace mc
