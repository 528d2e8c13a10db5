// Values that a model keeps and assigns to: alone, or as the elements of a vector or a matrix.
#pragma once

#include <manychain/kernels/autodiff/arithmetic.hpp>
#include <manychain/kernels/autodiff/tape.hpp>

// nvcc would warn of every assignment, which gives a reference.
#ifdef __CUDACC__
#define MC_MUST_BE_USED
#else
#define MC_MUST_BE_USED [[nodiscard]]
#endif

namespace mc::detail {

struct SlotAdjoint {
  int slot;

  template <class Lane, class Sink>
  MC_INLINE void backward(Lane adjoint, const Sink& sink) const {
    sink(slot, adjoint);
  }
};

/// What a constrained parameter is computed from: its log or its logit, which keep the digits that it loses
/// next to a bound.
enum class Scale { own, log, logit };

template <class Lane>
struct Origin {
  Scale scale = Scale::own;
  int slot = constant_slot;
  const Lane* value = nullptr;
};

/// Assigning an expression records it in a new slot, so expressions of the old value stay right.
template <class Tape>
struct MC_MUST_BE_USED Variable : ExpressionBase<Tape> {
  using Lane = typename Tape::Lane;
  int slot;
  Origin<Lane> origin;

  MC_INLINE Variable(Tape* owner, Lane initial, int in_slot, Origin<Lane> from = {})
      : ExpressionBase<Tape>(owner, initial), slot(in_slot), origin(from) {}
  template <Scalar T>
  MC_INLINE Variable(Tape* owner, T operand)
      : Variable(owner, value_of<Lane>(operand), slot_for(owner, operand), origin_of(operand)) {}
  template <Expression T>
  MC_INLINE Variable(const T& expression) : Variable(expression.tape, expression) {}

  template <Scalar T>
  MC_INLINE Variable& operator=(T operand) {
    slot = slot_for(this->tape, operand);
    origin = origin_of(operand);
    this->value = value_of<Lane>(operand);
    return *this;
  }
  // clang-format off
  template <Scalar T> MC_INLINE void operator+=(T operand) { *this = *this + operand; }
  template <Scalar T> MC_INLINE void operator-=(T operand) { *this = *this - operand; }
  template <Scalar T> MC_INLINE void operator*=(T operand) { *this = *this * operand; }
  template <Scalar T> MC_INLINE void operator/=(T operand) { *this = *this / operand; }
  // clang-format on

  MC_INLINE SlotAdjoint adjoint_expression() const { return {slot}; }

 private:
  template <class T>
  static MC_INLINE Origin<Lane> origin_of([[maybe_unused]] const T& operand) {
    if constexpr (std::is_base_of_v<Variable, T>) {
      return operand.origin;
    } else {
      return {};
    }
  }

  template <class T>
  static MC_INLINE int slot_for([[maybe_unused]] Tape* owner, [[maybe_unused]] const T& operand) {
    if constexpr (Constant<T>) {
      return constant_slot;
    } else if constexpr (std::is_base_of_v<Variable, T>) {
      return operand.slot;
    } else {
      const int target = owner->new_slot();
      owner->connect(target, operand);
      return target;
    }
  }
};

/// An element of a LocalVector, as it was when read. Assigning to the subscript itself writes the
/// element; a copy of it is an ordinary variable.
template <class Tape>
struct Cell : Variable<Tape> {
  using Lane = typename Tape::Lane;
  using Base = Variable<Tape>;
  Array<Lane> memory;  ///< the value, then the slot

  MC_INLINE Cell(Tape* owner, Array<Lane> at)
      : Base(owner, at[0], IndexArray<Lane>{at.from(1)}.get(0)), memory(at) {}
  Cell(const Cell&) = default;
  Cell& operator=(const Cell&) & = default;

  static MC_INLINE void write(Array<Lane> at, const Base& variable) {
    at[0] = variable.value;
    IndexArray<Lane>{at.from(1)}.set(0, variable.slot);
  }

#define MC_CELL_ASSIGNMENT(symbol)              \
  template <Scalar T>                           \
  MC_INLINE void operator symbol(T operand)& {  \
    Base::operator symbol(operand);             \
  }                                             \
  template <Scalar T>                           \
  MC_INLINE void operator symbol(T operand)&& { \
    Base::operator symbol(operand);             \
    write(memory, *this);                       \
  }
  MC_CELL_ASSIGNMENT(=)
  MC_CELL_ASSIGNMENT(+=)
  MC_CELL_ASSIGNMENT(-=)
  MC_CELL_ASSIGNMENT(*=)
  MC_CELL_ASSIGNMENT(/=)
#undef MC_CELL_ASSIGNMENT
};

/// A view of working memory. A copy refers to the same elements.
template <class TapeType>
struct LocalVector : Subscripted<LocalVector<TapeType>> {
  using Tape = TapeType;
  using Lane = typename Tape::Lane;
  static constexpr bool is_mutable = true;
  static constexpr const char* name = "a working vector";

  Tape* tape;
  Array<Lane> memory;
  int count;

  MC_INLINE LocalVector(Tape* owner, Array<Lane> at, int size) : tape(owner), memory(at), count(size) {}
  /// A new one, of zeros.
  MC_INLINE LocalVector(Tape* owner, int size) : LocalVector(owner, owner->take(2 * size), size) {
    for (int k = 0; k < count; ++k) Cell<Tape>::write(memory.from(2 * k), {tape, 0});
  }

  MC_INLINE int size() const { return count; }
  MC_INLINE Cell<Tape> element(int index) const { return {tape, memory.from(2 * index)}; }
  MC_INLINE LocalVector segment(int first, int size) const {
    check_segment(name, first, size, count);
    return {tape, memory.from(2 * first), size};
  }
  /// Sets the elements in order, from a vector or from one value.
  template <Operand T>
  MC_INLINE void assign(T values) const {
    if constexpr (VectorLike<T>) check_sizes(count, values.size());
    for (int k = 0; k < count; ++k) element(k) = element_of(values, k);
  }
};

/// A vector read as rows of equal length.
template <class Elements>
struct MatrixOf : Symbolic {
  using Tape = typename Elements::Tape;

  Tape* tape = nullptr;
  Elements elements;
  int row_count = 0, column_count = 0;

  MatrixOf() = default;
  MC_INLINE MatrixOf(const Elements& all, int rows, int columns)
      : tape(tape_of(all)), elements(all), row_count(rows), column_count(columns) {}

  MC_INLINE int rows() const { return row_count; }
  MC_INLINE int columns() const { return column_count; }
  MC_INLINE Elements row(int index) const {
    check_index(elements.name, index, row_count);
    return elements.segment(index * column_count, column_count);
  }
  MC_INLINE auto operator()(int i, int j) const { return row(i)[j]; }
};

template <class Tape>
MC_INLINE MatrixOf<LocalVector<Tape>> local_matrix(Tape* tape, int rows, int columns) {
  return {{tape, rows * columns}, rows, columns};
}

}  // namespace mc::detail
