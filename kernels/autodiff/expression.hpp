// Expression templates. An operation is a struct whose `at` gives its value and its derivatives on lanes;
// `apply` makes of it a function of constants, expressions and vectors.
#pragma once

#include <manychain/kernels/autodiff/operands.hpp>
#include <manychain/kernels/core/checks.hpp>

namespace mc::detail {

template <class Lane, int arity>
struct Partials {
  Lane value;
  Lane derivatives[arity];
};

/// An operation is flat if it has no derivatives.
template <class Operation>
concept Flat = requires {
  Operation::is_flat;
};

template <class TapeType>
struct ExpressionBase : Symbolic {
  using Tape = TapeType;
  using Lane = typename Tape::Lane;

  Tape* tape;
  Lane value;

  MC_INLINE ExpressionBase(Tape* owner, Lane initial) : tape(owner), value(initial) {}

  template <class T = void>
  MC_INLINE explicit operator bool() const {
    static_assert(!std::is_void_v<T>,
                  "a model cannot branch on a parameter, since many chains run each line together: "
                  "use mc::where(condition, a, b), or put the branches in a function for mc::scalar");
    return false;
  }
};

// An adjoint expression is the part of an expression that its gradient needs: derivatives and slots, and no
// values. An operation keeps only its operands' adjoint expressions, which keeps deep expressions small
// enough for the compiler to hold in registers.

struct NoAdjoint {
  template <class Lane, class Sink>
  MC_INLINE void backward(Lane /*adjoint*/, const Sink& /*sink*/) const {}
};

template <class Lane, class Below, class Next>
struct ChainRule {
  Lane derivative;
  Below below;
  Next next;  ///< the operation's other operands

  template <class Sink>
  MC_INLINE void backward(Lane adjoint, const Sink& sink) const {
    below.backward(adjoint * derivative, sink);
    next.backward(adjoint, sink);
  }
};

template <class Tape, class AdjointExpression>
struct [[nodiscard]] Traced : ExpressionBase<Tape> {
  AdjointExpression kept;

  MC_INLINE Traced(Tape* owner, typename Tape::Lane initial, AdjointExpression given)
      : ExpressionBase<Tape>(owner, initial), kept(given) {}
  MC_INLINE AdjointExpression adjoint_expression() const { return kept; }
};

/// A function of `x` whose value and derivative are known.
template <Expression T>
MC_INLINE auto function_of(const T& x, typename T::Lane value, typename T::Lane derivative) {
  using AdjointExpression = ChainRule<typename T::Lane, decltype(x.adjoint_expression()), NoAdjoint>;
  return Traced<typename T::Tape, AdjointExpression>(x.tape, value, {derivative, x.adjoint_expression(), {}});
}

template <Scalar T>
MC_INLINE auto traced(const T& operand) {
  if constexpr (Expression<T>) {
    return Traced<typename T::Tape, decltype(operand.adjoint_expression())>(operand.tape, operand.value,
                                                                            operand.adjoint_expression());
  } else {
    return operand;
  }
}

/// An operand that an operation sees with its logarithms (logarithms.hpp).
template <class T>
concept HasLogs = requires(const T operand) {
  operand.logs;
};

template <class Lane, Scalar T>
MC_INLINE auto argument_of(const T& operand) {
  if constexpr (HasLogs<T>) {
    return operand.logs;
  } else {
    return value_of<Lane>(operand);
  }
}

template <Expression T>
MC_INLINE auto adjoint_of_argument(const T& operand) {
  if constexpr (HasLogs<T>) {
    return operand.adjoint_of_logs;
  } else {
    return operand.adjoint_expression();
  }
}

/// A model that writes a term and forgets at.prior would silently lose it.
template <class Operation, class... Operands>
struct [[nodiscard]] Node : ExpressionBase<TapeOf<Operands...>> {
  using Base = ExpressionBase<TapeOf<Operands...>>;
  using Lane = typename Base::Lane;

  Partials<Lane, sizeof...(Operands)> partials;
  Pack<Operands...> operands;

  MC_INLINE explicit Node(const Operands&... given)
      : Base(tape_of(given...), Lane(0)),
        partials(Operation::at(argument_of<Lane>(given)...)),
        operands(given...) {
    this->value = partials.value;
  }

  MC_INLINE auto adjoint_expression() const { return adjoint_from<0>(operands); }

 private:
  template <int index, class... Rest>
  MC_INLINE auto adjoint_from([[maybe_unused]] const Pack<Rest...>& pack) const {
    if constexpr (sizeof...(Rest) == 0 || Flat<Operation>) {
      return NoAdjoint();
    } else if constexpr (Expression<decltype(pack.first)>) {
      using Next = decltype(adjoint_from<index + 1>(pack.rest));
      return ChainRule<Lane, decltype(adjoint_of_argument(pack.first)), Next>{
          partials.derivatives[index], adjoint_of_argument(pack.first), adjoint_from<index + 1>(pack.rest)};
    } else {
      return adjoint_from<index + 1>(pack.rest);
    }
  }
};

/// Makes the node of an operation. logarithms.hpp specialises it for operands that are parameters.
template <class Operation, class... Operands>
struct NodeMaker {
  static MC_INLINE auto make(const Operands&... operands) {
    return Node<Operation, decltype(traced(operands))...>(traced(operands)...);
  }
};

template <class Operation, Operand... Operands>
MC_INLINE auto apply(const Operands&... operands);

template <class Vector, class Places>
struct Picked;

/// Gives a vector its checked subscripts: an int, or mc::Indices.
template <class Derived>
struct Subscripted : Symbolic {
  template <IndicesLike Places>
  MC_INLINE auto operator[](const Places& places) const {
    const auto& self = static_cast<const Derived&>(*this);
    return Picked<Derived, Places>{{}, tape_of(self), self, places};
  }
  template <class Self = Derived>
  MC_INLINE auto operator[](int index) const {
    const auto& self = static_cast<const Self&>(*this);
    check_index(self.name, index, self.size());
    return self.element(index);
  }
};

template <class Vector, class Places>
struct [[nodiscard]] Picked : Subscripted<Picked<Vector, Places>> {
  using Tape = typename Vector::Tape;
  static constexpr bool is_mutable = Vector::is_mutable;
  static constexpr const char* name = "a vector at some indices";

  Tape* tape;
  Vector vector;
  Places places;

  MC_INLINE int size() const { return places.size(); }
  MC_INLINE auto element(int index) const { return vector[places[index]]; }
};

template <class T>
constexpr bool is_mutable_operand() {
  if constexpr (VectorLike<T>)
    return T::is_mutable;
  else
    return false;
}

/// An operation on each element of some vectors. An element is computed when it is read.
template <class Operation, class... Operands>
struct [[nodiscard]] Elementwise : Subscripted<Elementwise<Operation, Operands...>> {
  using Tape = TapeOf<Operands...>;
  static constexpr bool is_mutable = (... || std::bool_constant<is_mutable_operand<Operands>()>::value);
  static constexpr const char* name = "a vector expression";

  Tape* tape;
  Pack<Operands...> operands;
  int count = -1;

  MC_INLINE explicit Elementwise(const Operands&... given) : tape(tape_of(given...)), operands(given...) {
    (take_size(given), ...);
  }

  MC_INLINE int size() const { return count; }
  MC_INLINE auto element(int index) const {
    return operands.apply(
        [index](const auto&... each) { return apply<Operation>(element_of(each, index)...); });
  }

 private:
  template <class T>
  MC_INLINE void take_size([[maybe_unused]] const T& operand) {
    if constexpr (VectorLike<T>) {
      if (count >= 0) check_sizes(count, operand.size());
      count = operand.size();
    }
  }
};

template <class Operation, Operand... Operands>
MC_INLINE auto apply(const Operands&... operands) {
  if constexpr ((... || VectorLike<Operands>)) {
    return Elementwise<Operation, Operands...>(operands...);
  } else if constexpr ((... || Expression<Operands>)) {
    return NodeMaker<Operation, Operands...>::make(operands...);
  } else if constexpr ((0 | ... | tangent_size<Operands>) != 0) {
    return Tangent<(0 | ... | tangent_size<Operands>)>::template of<Operation>(operands...);
  } else {
    return Operation::at(static_cast<double>(operands)...).value;
  }
}

}  // namespace mc::detail

/// Defines mc::NAME as an operation of so many operands. All that a model calls takes its operands by
/// value, since device code cannot refer to a constexpr variable such as mc::pi.
#define MC_DEFINE_FUNCTION(name, Operation, arity)                                     \
  template <detail::Operand... Operands>                                               \
  requires(sizeof...(Operands) == (arity)) MC_INLINE auto name(Operands... operands) { \
    return detail::apply<detail::Operation>(operands...);                              \
  }
