// Solves a C++ model's ODE. The steps follow the error of the state alone, so that a density is the same with
// and without its gradient.
#pragma once

#include <manychain/kernels/autodiff/ode_system.hpp>

namespace mc {

struct OdeSettings {
  bool is_stiff = false;
  Number relative_tolerance = 1e-6, absolute_tolerance = 1e-6;
};

namespace detail {

/// A chain that is stuck is left with NaNs.
template <class System, class Lane>
MC_INLINE void advance_bundle(const System& system, Array<Lane> bundle, Lane span, Lane origin,
                              const OdeSettings& settings) {
  // All the chains of a vector or a warp wait for the slowest.
  constexpr int most_steps = 10'000;
  const auto zeros = [&](int count) {
    const Array<Lane> taken = system.tape->take(count);
    for (int k = 0; k < count; ++k) taken[k] = Lane(0);
    return taken;
  };
  const int n = system.n;
  const Array<Lane> arrays[] = {
      zeros(n * (n + 1)),
      bundle,
      zeros(system.size()),
      zeros(1 + n),
      zeros(ode::control_size),
      zeros(ode::spare_bundles * system.size() + ode::spare_jacobians * n * (n + 1))};
  const ode::Solver solver = ode::solver_on(arrays, n, system.width);
  solver.control[ode::goal] = span;
  solver.control[ode::next_step] = Lane(0.1) * span;
  solver.control[ode::relative_tolerance] = value_of<Lane>(settings.relative_tolerance);
  solver.control[ode::absolute_tolerance] = value_of<Lane>(settings.absolute_tolerance);
  solver.control[ode::steps_left] = Lane(most_steps);
  solver.control[ode::judged_columns] = Lane(1);
  solver.name_point(Lane(0), solver.change());
  while (math::any(solver.is_running())) {
    system.evaluate(origin, solver);
    settings.is_stiff ? ode::tick<true>(arrays, n, system.width) : ode::tick<false>(arrays, n, system.width);
  }
  for (int i = 0, k = 0; i < n; ++i, k += system.width)
    bundle[k] = math::select(solver.control[ode::time] == span, bundle[k], Lane(math::not_a_number));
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
