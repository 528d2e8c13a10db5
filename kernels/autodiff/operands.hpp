// The kinds of thing that a model's functions take: constants, expressions of the parameters, and
// vectors and matrices of either.
#pragma once

#include <type_traits>

#include <manychain/kernels/math/lane.hpp>

namespace mc {

/// A number from the data. It acts as a double, but enters a single-precision run as a float, which
/// spares a GPU a slow conversion.
struct Number {
  double in_double = 0;
  float in_single = 0;

  Number() = default;
  MC_INLINE Number(double value) : in_double(value), in_single(static_cast<float>(value)) {}
  MC_INLINE Number(double value, float rounded) : in_double(value), in_single(rounded) {}
  MC_INLINE operator double() const { return in_double; }
};

/// The base of all that depends on parameters or holds data: it lets `exp(x)` find mc::exp.
struct Symbolic {};

namespace detail {

template <class T>
concept Constant = std::is_arithmetic_v<T> || std::is_same_v<T, Number>;
/// It depends on the parameters, and has a member `tape`.
template <class T>
concept Active = !std::is_void_v<typename T::Tape>;
/// It has a `value`, and `adjoint expression().backward(adjoint, sink)` calls sink(slot, adjoint) for the
/// slots under it.
template <class T>
concept Expression = Active<T> && requires(const T expression) {
  expression.value;
};
/// `element` is unchecked. `is_mutable` says whether elements can change after they were read.
template <class T>
concept VectorLike = requires(const T vector) {
  vector.element(0);
  vector.size();
  T::is_mutable;
};
template <class T>
concept MatrixLike = requires(const T matrix) {
  matrix.row(0);
  matrix.rows();
  matrix.columns();
};
template <class T>
concept IndicesLike = requires(const T indices) {
  indices.levels();
};
template <class T>
concept Scalar = Constant<T> || Expression<T>;
/// The inputs of a number of tangent.hpp, and 0 for any other type.
template <class T>
inline constexpr int tangent_size = 0;
template <int size>
struct Tangent;
template <class T>
concept Operand = Scalar<T> || VectorLike<T> ||(tangent_size<T> > 0);

/// The tape of the first that is active, or void.
template <class... Operands>
struct FindTape {
  using Type = void;
};
template <class First, class... Rest>
struct FindTape<First, Rest...> : FindTape<Rest...> {};
template <Active First, class... Rest>
struct FindTape<First, Rest...> {
  using Type = typename First::Tape;
};
template <class... Operands>
using TapeOf = typename FindTape<Operands...>::Type;

template <class First, class... Rest>
MC_INLINE TapeOf<First, Rest...>* tape_of([[maybe_unused]] const First& first,
                                          [[maybe_unused]] const Rest&... rest) {
  if constexpr (Active<First>) {
    return first.tape;
  } else if constexpr (sizeof...(Rest) > 0) {
    return tape_of(rest...);
  } else {
    return nullptr;
  }
}

template <class Lane, Scalar T>
MC_INLINE Lane value_of(const T& operand) {
  if constexpr (Expression<T>) {
    return operand.value;
  } else if constexpr (std::is_same_v<T, Number> && is_single<Lane>) {
    return Lane(operand.in_single);
  } else {
    return Lane(static_cast<RealOf<Lane>>(operand));
  }
}

/// A scalar stands for a vector with that value throughout.
template <class T>
MC_INLINE auto element_of(const T& operand, [[maybe_unused]] int index) {
  if constexpr (VectorLike<T>) {
    return operand.element(index);
  } else {
    return operand;
  }
}

/// A tuple that device code can use.
template <class... Members>
struct Pack {
  template <class Function, class... Done>
  MC_INLINE auto apply(const Function& function, const Done&... done) const {
    return function(done...);
  }
};
template <class First, class... Rest>
struct Pack<First, Rest...> {
  First first;
  Pack<Rest...> rest;

  MC_INLINE explicit Pack(const First& head, const Rest&... tail) : first(head), rest(tail...) {}

  template <class Function, class... Done>
  MC_INLINE auto apply(const Function& function, const Done&... done) const {
    return rest.apply(function, done..., first);
  }
};

}  // namespace detail
}  // namespace mc
