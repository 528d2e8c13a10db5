// Expression templates. An operation is a struct whose `at` gives its value and its slopes on lanes;
// `apply` makes of it a function of constants, expressions and vectors.
#pragma once

#include <manychain/kernels/autodiff/operands.hpp>
#include <manychain/kernels/model/checks.hpp>

namespace mc::detail {

template <class Lane, int arity>
struct Partials {
  Lane value;
  Lane slopes[arity];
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

/// Passes on an adjoint only for the chains that chose this operand: 0 times its slope may be NaN.
template <class Sink, class Lane>
struct MaskedSink {
  const Sink& sink;
  MaskOf<Lane> unused;

  MC_INLINE void operator()(int slot, Lane adjoint) const {
    sink(slot, math::select(unused, Lane(0), adjoint));
  }
};

template <class Operation, class... Operands>
struct Node : ExpressionBase<TapeOf<Operands...>> {
  using Base = ExpressionBase<TapeOf<Operands...>>;
  using Lane = typename Base::Lane;

  Partials<Lane, sizeof...(Operands)> partials;
  Pack<Operands...> operands;

  MC_INLINE explicit Node(const Operands&... given)
      : Base(tape_of(given...), Lane(0)),
        partials(Operation::at(value_of<Lane>(given)...)),
        operands(given...) {
    this->value = partials.value;
  }

  template <class Sink>
  MC_INLINE void backward([[maybe_unused]] Lane adjoint, [[maybe_unused]] const Sink& sink) const {
    if constexpr (!requires { Operation::is_flat; }) backward_from<0>(operands, adjoint, sink);
  }

 private:
  template <int index, class First, class... Rest, class Sink>
  MC_INLINE void backward_from(const Pack<First, Rest...>& pack, Lane adjoint, const Sink& sink) const {
    if constexpr (Expression<First>) {
      const Lane slope = partials.slopes[index];
      if constexpr (requires { Operation::chooses; }) {
        pack.first.backward(adjoint * slope, MaskedSink<Sink, Lane>{sink, slope == Lane(0)});
      } else {
        pack.first.backward(adjoint * slope, sink);
      }
    }
    if constexpr (sizeof...(Rest) > 0) backward_from<index + 1>(pack.rest, adjoint, sink);
  }
};

template <class Operation, Operand... Operands>
MC_INLINE auto apply(const Operands&... operands);

/// Gives a vector its checked subscript.
template <class Derived>
struct Subscripted : Symbolic {
  template <class Self = Derived>
  MC_INLINE auto operator[](int index) const {
    const auto& self = static_cast<const Self&>(*this);
    check_index(self.name, index, self.size());
    return self.element(index);
  }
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
struct Elementwise : Subscripted<Elementwise<Operation, Operands...>> {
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
    return Node<Operation, Operands...>(operands...);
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
