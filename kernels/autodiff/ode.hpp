// Adaptive ODE solvers. Each chain takes its own steps, which follow the error of the state alone, so that a
// density is the same with and without its gradient. No step is recorded.
#pragma once

#include <manychain/kernels/autodiff/ode_system.hpp>
#include <manychain/kernels/math/dense.hpp>

namespace mc {

struct OdeSettings {
  bool is_stiff = false;
  Number relative_tolerance = 1e-6, absolute_tolerance = 1e-6;
};

namespace detail {

template <class Lane>
MC_INLINE void clear(Array<Lane> values, int count) {
  for (int k = 0; k < count; ++k) values[k] = Lane(0);
}

// Each step gives the change of the bundle, and the error of the states'.

template <class System, class Lane>
MC_INLINE void dormand_prince_step(const System& system, Lane time, Lane step, Array<Lane> start,
                                   Array<Lane> change, Array<Lane> error, Array<Lane> stages) {
  using Real = RealOf<Lane>;
  // clang-format off
  const Real times[] = {0, Real(0.2), Real(0.3), Real(0.8), Real(8.0 / 9), 1, 1};
  const Real tableau[] = {
      Real(0.2),
      Real(0.075), Real(0.225),
      Real(44.0 / 45), Real(-56.0 / 15), Real(32.0 / 9),
      Real(19372.0 / 6561), Real(-25360.0 / 2187), Real(64448.0 / 6561), Real(-212.0 / 729),
      Real(9017.0 / 3168), Real(-355.0 / 33), Real(46732.0 / 5247), Real(49.0 / 176), Real(-5103.0 / 18656),
      Real(35.0 / 384), 0, Real(500.0 / 1113), Real(125.0 / 192), Real(-2187.0 / 6784), Real(11.0 / 84)};
  const Real of_error[] = {Real(71.0 / 57600), 0, Real(-71.0 / 16695), Real(71.0 / 1920),
                           Real(-17253.0 / 339200), Real(22.0 / 525), Real(-0.025)};
  // clang-format on
  const int size = system.size();
  MC_NO_UNROLL
  for (int stage = 0, entry = 0; stage < 7; ++stage) {
    clear(change, size);
    for (int earlier = 0; earlier < stage; ++earlier, ++entry) {
      for (int k = 0; k < size; ++k) change[k] += step * tableau[entry] * stages[earlier * size + k];
    }
    system.evaluate(time + step * times[stage], start, change, stages.from(stage * size));
    for (int i = 0; i < system.n; ++i) error[i] += step * of_error[stage] * system.rates.values[i];
  }
}

/// The linearly implicit Euler method with 1 to 6 substeps, extrapolated with and without the first.
template <class System, class Lane>
MC_INLINE void extrapolated_step(const System& system, Lane time, Lane step, Array<Lane> start,
                                 Array<Lane> change, Array<Lane> error, Array<Lane> spare) {
  using Real = RealOf<Lane>;
  const Real weights[] = {Real(-1.0 / 120), Real(4.0 / 3),      -20.25,
                          Real(256.0 / 3),  Real(-3125.0 / 24), Real(64.8)};
  const Real lesser[] = {0, Real(2.0 / 3), -13.5, 64, Real(-625.0 / 6), 54};
  const int n = system.n;
  const int width = system.width;
  const Array<Lane> own = spare.take(system.size());
  const Array<Lane> rates = spare.take(system.size());
  const Array<Lane> matrix = spare.take(n * n);
  const Array<Lane> damping = spare.take(n * n);
  const Array<Lane> drift = spare.take(n);
  clear(change, system.size());
  MC_NO_UNROLL
  for (int parts = 1; parts <= 6; ++parts) {
    const Lane part = step / Lane(parts);
    clear(own, system.size());
    MC_NO_UNROLL
    for (int done = 0; done < parts; ++done) {
      system.evaluate(time + Lane(done) * part, start, own, rates);
      for (int i = 0; i < n && done == 0; ++i) {
        drift[i] = part * system.jacobian(i, 0);
        for (int j = 0; j < n; ++j)
          matrix[i * n + j] = Lane(i == j ? 1 : 0) - part * system.jacobian(i, 1 + j);
      }
      if (done == 0) dense::invert(matrix, damping, spare, n);
      for (int i = 0; i < n; ++i) rates[i * width] += drift[i];
      for (int i = 0; i < n; ++i) {
        for (int k = 0; k < n; ++k) {
          for (int j = 0; j < width; ++j)
            own[i * width + j] += part * damping[i * n + k] * rates[k * width + j];
        }
      }
    }
    for (int k = 0; k < system.size(); ++k) change[k] += weights[parts - 1] * own[k];
    for (int i = 0; i < n; ++i) error[i] += (weights[parts - 1] - lesser[parts - 1]) * own[i * width];
  }
}

/// A chain that is stuck is left with NaNs.
template <class System, class Lane>
MC_INLINE void advance_bundle(const System& system, Array<Lane> bundle, Lane span, Lane origin,
                              const OdeSettings& settings) {
  // All the chains of a vector or a warp wait for the slowest.
  constexpr int most_steps = 10'000;
  const int n = system.n;
  const Array<Lane> change = system.tape->take(system.size());
  const Array<Lane> error = system.tape->take(n);
  const Array<Lane> spare = system.tape->take(7 * system.size() + 2 * n * n + n + 2);
  const Lane relative =
      math::max(value_of<Lane>(settings.relative_tolerance), Lane(is_single<Lane> ? 4e-6 : 7e-15));
  Lane done(0);
  Lane next = Lane(0.1) * span;
  auto runs = span > Lane(0);
  MC_NO_UNROLL
  for (int steps = 0; steps < most_steps && math::any(runs); ++steps) {
    const auto is_last = next >= span - done;
    const Lane step = math::select(is_last, span - done, next);
    clear(error, n);
    if (settings.is_stiff) {
      extrapolated_step(system, origin + done, step, bundle, change, error, spare);
    } else {
      dormand_prince_step(system, origin + done, step, bundle, change, error, spare);
    }
    Lane square(0);
    for (int i = 0, k = 0; i < n; ++i, k += system.width) {
      const Lane ratio = error[i] / (value_of<Lane>(settings.absolute_tolerance) +
                                     relative * (math::abs(bundle[k]) + math::abs(change[k])));
      square += ratio * ratio / Lane(n);
    }
    const auto is_taken = runs && square <= Lane(1);
    for (int k = 0; k < system.size(); ++k) bundle[k] += math::select(is_taken, change[k], Lane(0));
    done = math::select(is_taken, math::select(is_last, span, done + step), done);
    const Lane growth =
        Lane(0.9) * math::exp(Lane(settings.is_stiff ? -1.0 / 12 : -0.1) * math::log(square + Lane(1e-20)));
    next = step * math::select(growth > Lane(0.2), math::min(growth, Lane(5)), Lane(0.2));
    runs = runs && done < span && done + next > done && next > Lane(1e-20) * span;
  }
  for (int i = 0, k = 0; i < n; ++i, k += system.width)
    bundle[k] = math::select(done == span, bundle[k], Lane(math::not_a_number));
}

}  // namespace detail

/// Takes `state` from the time `from` to a later one. derivative(time, state, parameters, rates) assigns the
/// rates, and reads no parameter of the model but through its arguments.
template <class Tape, detail::VectorLike Parameters, class Derivative>
MC_INLINE void solve_ode(const detail::LocalVector<Tape>& state, double from, double to,
                         const Parameters& parameters, Derivative derivative, OdeSettings settings = {}) {
  using Lane = typename Tape::Lane;
  Tape* const tape = state.tape;
  const int n = state.size();
  const int mark = tape->used.locals;
  const detail::LocalVector<Tape> given(tape, n + parameters.size());
  given.segment(0, n).assign(state);
  given.segment(n, parameters.size()).assign(parameters);
  const int width = Tape::records || Tape::inspects ? 1 + given.size() : 1;
  const detail::OdeSystem<Tape, Derivative> system{tape, derivative, n, parameters.size(), width};
  const detail::Array<Lane> bundle = tape->take(system.size());
  for (int k = 0; k < given.size(); ++k) system.inputs[1 + k] = given.element(k).value;
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < width; ++j)
      bundle[i * width + j] = j == 0 ? system.inputs[1 + i] : Lane(j == 1 + i ? 1 : 0);
  }
  detail::advance_bundle(system, bundle, detail::value_of<Lane>(to - from), detail::value_of<Lane>(from),
                         settings);
  for (int i = 0; i < n; ++i) {
    const detail::Variable<Tape> reached(tape, bundle[i * width], tape->new_slot());
    for (int j = 1; j < width; ++j)
      tape->connect(reached.slot, detail::function_of(given.element(j - 1), Lane(0), bundle[i * width + j]));
    state[i] = reached;
  }
  tape->give_back(mark);
}

}  // namespace mc
