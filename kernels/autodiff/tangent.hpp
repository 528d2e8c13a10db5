// A forward-mode number that every function of a model takes, for the Jacobian of a jump.
#pragma once

#include <manychain/kernels/autodiff/arithmetic.hpp>

namespace mc::detail {

template <int size>
struct Tangent : Symbolic {
  double value = 0;
  double derivatives[size] = {};  ///< in each input

  Tangent() = default;
  template <Constant T>
  MC_INLINE Tangent(T constant) : value(constant) {}
  /// The input of that index.
  MC_INLINE Tangent(double initial, int index) : value(initial) { derivatives[index] = 1; }

  /// For the result of a comparison.
  MC_INLINE explicit operator bool() const { return value != 0; }

  template <class Operation, class... Operands>
  static MC_INLINE Tangent of(const Operands&... operands) {
    const auto partials = Operation::at(Tangent(operands).value...);
    Tangent result(partials.value);
    int index = 0;
    (result.add(partials.derivatives[index++], operands), ...);
    return result;
  }

 private:
  template <class T>
  MC_INLINE void add([[maybe_unused]] double derivative, [[maybe_unused]] const T& operand) {
    if constexpr (!Constant<T>) {
      // A branch that was not chosen may have derivatives of NaN.
      for (int k = 0; k < size && derivative != 0; ++k)
        derivatives[k] += math::weighted(operand.derivatives[k], derivative);
    }
  }
};

template <int size>
inline constexpr int tangent_size<Tangent<size>> = size;

template <class T>
MC_INLINE double plain_value(const T& number) {
  if constexpr (Constant<T>) {
    return number;
  } else {
    return number.value;
  }
}

}  // namespace mc::detail
