// A differential equation as a model writes it, with the sensitivities of its state. Assigning a rate sweeps
// that expression once, which gives a row of the Jacobian and records nothing.
#pragma once

#include <manychain/kernels/autodiff/variable.hpp>

namespace mc::detail {

template <class Lane>
struct JacobianRow {
  Array<Lane> row;

  template <class T = void>
  MC_INLINE void operator()(int /*slot*/, Lane /*adjoint*/) const {
    static_assert(!std::is_void_v<T>,
                  "the derivative of mc::solve_ode may use only its arguments and data: pass each parameter "
                  "in the vector of parameters, and keep values with auto");
  }
};

struct InputAdjoint {
  int column;

  template <class Lane>
  MC_INLINE void backward(Lane adjoint, const JacobianRow<Lane>& sink) const {
    sink.row[column] += finite_or_zero(adjoint);
  }
};

/// A run of the time, the state and the parameters.
template <class TapeType>
struct OdeInputs : Subscripted<OdeInputs<TapeType>> {
  using Tape = TapeType;
  static constexpr bool is_mutable = false;
  static constexpr const char* name = "an argument of an ODE";

  Tape* tape;
  Array<typename Tape::Lane> values;
  int first, count;

  MC_INLINE int size() const { return count; }
  MC_INLINE Traced<Tape, InputAdjoint> element(int index) const {
    return {tape, values[first + index], {first + index}};
  }
  MC_INLINE OdeInputs segment(int from, int size) const {
    check_segment(name, from, size, count);
    return {{}, tape, values, first + from, size};
  }
};

template <class Lane>
struct OdeRates {
  Array<Lane> values, jacobian;
  int count, columns;

  struct Rate {
    Lane* value;
    Array<Lane> row;
    int columns;

    template <Scalar T>
    MC_INLINE void operator=(const T& rate) const {  // NOLINT(misc-unconventional-assign-operator): it writes
      *value = value_of<Lane>(rate);
      for (int k = 0; k < columns; ++k) row[k] = Lane(0);
      if constexpr (Expression<T>) rate.adjoint_expression().backward(Lane(1), JacobianRow<Lane>{row});
    }
  };

  MC_INLINE int size() const { return count; }
  MC_INLINE Rate operator[](int index) const {
    check_index("the rates of an ODE", index, count);
    return {&values[index], jacobian.from(index * columns), columns};
  }
};

/// A *bundle* has a row for each of the n states: its value, and if `width` is over 1, its derivatives in the
/// first state and in the parameters.
template <class Tape, class Derivative>
struct OdeSystem {
  using Lane = typename Tape::Lane;
  Tape* tape;
  Derivative derivative;
  int n, parameters, width;
  Array<Lane> inputs = tape->take(1 + n + parameters);
  OdeRates<Lane> rates{tape->take(n), tape->take(n*(1 + n + parameters)), n, 1 + n + parameters};

  MC_INLINE int size() const { return n * width; }
  /// In the time, and then as in a bundle.
  MC_INLINE Lane jacobian(int i, int j) const { return rates.jacobian[i * rates.columns + j]; }

  /// The rates of the bundle `start + change`.
  MC_INLINE void evaluate(Lane time, Array<Lane> start, Array<Lane> change, Array<Lane> result) const {
    inputs[0] = time;
    for (int i = 0; i < n; ++i) {
      inputs[1 + i] = start[i * width] + change[i * width];
      rates[i] = 0;
    }
    const OdeInputs<Tape> all{{}, tape, inputs, 0, rates.columns};
    derivative(all.element(0), all.segment(1, n), all.segment(1 + n, parameters), rates);
    if constexpr (Tape::inspects) MC_ON_HOST(tape->inspector->operations += 2.0 * size() * (n + 4));
    for (int i = 0; i < n; ++i) {
      result[i * width] = rates.values[i];
      for (int j = 1; j < width; ++j) {
        Lane sum = j > n ? jacobian(i, j) : Lane(0);
        for (int k = 0; k < n; ++k)
          sum += jacobian(i, 1 + k) * (start[k * width + j] + change[k * width + j]);
        result[i * width + j] = sum;
      }
    }
  }
};

}  // namespace mc::detail
