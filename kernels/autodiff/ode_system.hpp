// A differential equation as a model writes it, with the sensitivities of its state. Assigning a rate sweeps
// that expression once, which gives a row of the Jacobian and records nothing.
#pragma once

#include <manychain/kernels/autodiff/variable.hpp>
#include <manychain/kernels/math/ode.hpp>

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

/// If `width` is over 1, the solver's bundle has the derivatives in the first state and in the parameters.
template <class Tape, class Derivative>
struct OdeSystem {
  using Lane = typename Tape::Lane;
  Tape* tape;
  Derivative derivative;
  int n, parameters, width;
  Array<Lane> inputs = tape->take(1 + n + parameters);
  OdeRates<Lane> rates{tape->take(n), tape->take(n*(1 + n + parameters)), n, 1 + n + parameters};

  MC_INLINE int size() const { return n * width; }

  /// Gives the solver the rates at its point, whose time counts from `origin`.
  MC_INLINE void evaluate(Lane origin, const ode::Solver<Array<Lane>>& solver) const {
    inputs[0] = origin + solver.point[0];
    for (int i = 0; i < n; ++i) {
      inputs[1 + i] = solver.point[1 + i];
      rates[i] = 0;
    }
    const OdeInputs<Tape> all{{}, tape, inputs, 0, rates.columns};
    derivative(all.element(0), all.segment(1, n), all.segment(1 + n, parameters), rates);
    if constexpr (Tape::inspects) MC_ON_HOST(tape->inspector->operations += 2.0 * size() * (n + 4));
    for (int i = 0; i < n; ++i) {
      const Array<Lane> row = rates.jacobian.from(i * rates.columns);
      solver.forcing[i * width] = rates.values[i];
      for (int j = 0; j <= n; ++j) solver.jacobian[i * (n + 1) + j] = row[j];
      for (int j = n + 1; j < width; ++j) solver.forcing[i * width + j] = row[j];
    }
  }
};

}  // namespace mc::detail
