// Transposes and products of matrices, as views: an element is computed when it is read.
#pragma once

#include <manychain/kernels/autodiff/algebra.hpp>

namespace mc {
namespace detail {

/// A run of the elements of a matrix, row after row, where `Rule` gives the element (i, j).
template <class Rule>
struct ComputedElements : Subscripted<ComputedElements<Rule>> {
  using Tape = typename Rule::Tape;
  static constexpr bool is_mutable = Rule::is_mutable;
  static constexpr const char* name = "a matrix expression";

  Tape* tape;
  Rule rule;
  int columns, first, count;

  MC_INLINE int size() const { return count; }
  MC_INLINE auto element(int index) const {
    return rule((first + index) / columns, (first + index) % columns);
  }
  MC_INLINE ComputedElements segment(int from, int size) const {
    check_segment(name, from, size, count);
    return {{}, tape, rule, columns, first + from, size};
  }
};

template <class Rule>
MC_INLINE MatrixOf<ComputedElements<Rule>> computed_matrix(typename Rule::Tape* tape, const Rule& rule,
                                                           int rows, int columns) {
  return {{{}, tape, rule, columns, 0, rows * columns}, rows, columns};
}

template <class Matrix>
struct Transposed {
  using Tape = typename Matrix::Tape;
  static constexpr bool is_mutable = decltype(Matrix::elements)::is_mutable;
  Matrix matrix;

  MC_INLINE auto operator()(int i, int j) const { return matrix.elements.element(j * matrix.columns() + i); }
};

/// The rows of one matrix times those of another.
template <class Left, class Right>
struct RowByRow {
  using Tape = TapeOf<Left, Right>;
  static constexpr bool is_mutable =
      decltype(Left::elements)::is_mutable || decltype(Right::elements)::is_mutable;
  Left left;
  Right right;

  MC_INLINE auto operator()(int i, int j) const { return mc::dot(left.row(i), right.row(j)); }
};

}  // namespace detail

/// Its elements as one vector, row after row.
template <detail::MatrixLike Matrix>
MC_INLINE auto flatten(const Matrix& matrix) {
  return matrix.elements;
}

template <detail::MatrixLike Matrix>
MC_INLINE auto transpose(const Matrix& matrix) {
  return detail::computed_matrix(matrix.tape, detail::Transposed<Matrix>{matrix}, matrix.columns(),
                                 matrix.rows());
}

template <detail::MatrixLike Left, detail::MatrixLike Right>
MC_INLINE auto operator*(const Left& left, const Right& right) {
  detail::check_sizes(left.columns(), right.rows());
  const detail::RowByRow<Left, decltype(mc::transpose(right))> rule{left, mc::transpose(right)};
  return detail::computed_matrix(detail::tape_of(left, right), rule, left.rows(), right.columns());
}

}  // namespace mc
