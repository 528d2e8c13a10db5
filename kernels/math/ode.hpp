// Adaptive ODE solvers, for C++ models and Stan programs alike. A solver is a state machine: each tick takes
// the equation's rates at one point, and names the next. Each chain takes its own steps. The sensitivities
// are solved beside the state, so no step is recorded.
#pragma once

#include <manychain/kernels/math/dense.hpp>
#include <manychain/kernels/math/ode_steps.hpp>

namespace mc::detail::ode {

/// The last stage is the next step's first.
template <class M, class Lane = typename Solver<M>::Lane>
MC_INLINE void dormand_prince_tick(const Solver<M>& solver) {
  using Real = RealOf<Lane>;
  const M control = solver.control;
  // clang-format off
  const Real times[] = {0, Real(0.2), Real(0.3), Real(0.8), Real(8.0 / 9), 1};
  const Real tableau[] = {
      Real(0.2),
      Real(0.075), Real(0.225),
      Real(44.0 / 45), Real(-56.0 / 15), Real(32.0 / 9),
      Real(19372.0 / 6561), Real(-25360.0 / 2187), Real(64448.0 / 6561), Real(-212.0 / 729),
      Real(9017.0 / 3168), Real(-355.0 / 33), Real(46732.0 / 5247), Real(49.0 / 176), Real(-5103.0 / 18656),
      Real(35.0 / 384), 0, Real(500.0 / 1113), Real(125.0 / 192), Real(-2187.0 / 6784), Real(11.0 / 84),
      // The error's.
      Real(71.0 / 57600), 0, Real(-71.0 / 16695), Real(71.0 / 1920), Real(-17253.0 / 339200), Real(22.0 / 525),
      Real(-0.025)};
  // clang-format on
  const auto combine = [&](Slice<M> to, int stages) {
    const Real* const weights = tableau + stages * (stages - 1) / 2;
    for (int k = 0; k < solver.size(); ++k) {
      Lane sum(0);
      for (int own = 0; own < stages; ++own)
        sum = math::fma(Lane(weights[own]), solver.part(2 + own)[k], sum);
      to[k] = control[step] * sum;
    }
  };
  int now = solver.count(stage);
  if (now == 0) solver.clear(solver.change());
  solver.take_rates(solver.change(), solver.part(2 + now));
  if (now == 6) {
    combine(solver.error(), 7);
    const auto is_taken = solver.end_step(-0.2);
    for (int k = 0; k < solver.size(); ++k)
      solver.part(2)[k] = math::select(is_taken, solver.part(8)[k], solver.part(2)[k]);
    now = 0;
  }
  if (now == 0) solver.begin_step();
  combine(solver.change(), ++now);
  control[stage] = Lane(now);
  solver.name_point(now == 6 ? solver.step_end() : control[time] + control[step] * Lane(times[now]),
                    solver.change());
}

/// Leaves the inverse of I - length J in the third matrix, for the Jacobian in the first.
template <class M, class Lane>
MC_INLINE void invert_for(const Solver<M>& solver, Lane length) {
  const int n = solver.n;
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j)
      solver.matrix(1)[i * n + j] = Lane(i == j ? 1 : 0) - length * solver.matrix(0)[i * (n + 1) + 1 + j];
  }
  dense::invert(solver.matrix(1), solver.matrix(2), solver.part(5), n);
}

template <class M, class Lane>
MC_INLINE void take_substep(const Solver<M>& solver, Lane length, Slice<M> rates, Slice<M> offset) {
  const int n = solver.n;
  const int width = solver.width;
  for (int k = 0; k < n; ++k) {
    for (int j = 0; j < width; ++j) {
      const Lane rate = rates[k * width + j] + (j == 0 ? length * solver.matrix(0)[k * (n + 1)] : Lane(0));
      for (int i = 0; i < n; ++i) offset[i * width + j] += solver.matrix(2)[i * n + k] * (length * rate);
    }
  }
}

/// The linearly implicit Euler method with 1 to 6 substeps, extrapolated with and without the first.
template <class M, class Lane = typename Solver<M>::Lane>
MC_INLINE void extrapolation_tick(const Solver<M>& solver) {
  using Real = RealOf<Lane>;
  const M control = solver.control;
  const Real weights[] = {Real(-1.0 / 120), Real(4.0 / 3),      -20.25,
                          Real(256.0 / 3),  Real(-3125.0 / 24), Real(64.8)};
  const Real lesser[] = {0, Real(2.0 / 3), -13.5, 64, Real(-625.0 / 6), 54};
  const Slice<M> own = solver.part(2);
  const Slice<M> first_rates = solver.part(3);
  int parts = solver.count(stage);
  int done = solver.count(substep);
  if (parts == 0) solver.clear(own);
  solver.take_rates(own, solver.part(parts == 0 ? 3 : 4));
  if (parts == 0) {
    for (int k = 0; k < solver.n * (solver.n + 1); ++k) solver.matrix(0)[k] = solver.jacobian[k];
    solver.clear(solver.change());
    solver.clear(solver.error());
    solver.begin_step();
  } else {
    take_substep(solver, control[step] / Lane(parts), solver.part(4), own);
    ++done;
  }
  for (; done == parts; done = 1) {
    for (int k = 0; k < solver.size() && parts > 0; ++k) {
      solver.change()[k] += Lane(weights[parts - 1]) * own[k];
      solver.error()[k] += Lane(weights[parts - 1] - lesser[parts - 1]) * own[k];
      own[k] = Lane(0);
    }
    if (parts++ == 6) {
      solver.end_step(-1.0 / 6);
      control[stage] = control[substep] = Lane(0);
      return solver.name_point(control[time], own);
    }
    invert_for(solver, control[step] / Lane(parts));
    take_substep(solver, control[step] / Lane(parts), first_rates, own);
  }
  control[stage] = Lane(parts);
  control[substep] = Lane(done);
  solver.name_point(control[time] + Lane(done) * control[step] / Lane(parts), own);
}

/// `arrays` are those of a Solver, in its order.
template <class M>
MC_INLINE Solver<M> solver_on(const M* arrays, int n, int width) {
  return {arrays[0], arrays[1], arrays[2], arrays[3], arrays[4], arrays[5], n, width};
}

template <bool is_stiff, class M>
MC_OUTLINE void tick(const M* arrays, int n, int width) {
  const Solver<M> solver = solver_on(arrays, n, width);
  if constexpr (is_stiff) {
    extrapolation_tick(solver);
  } else {
    dormand_prince_tick(solver);
  }
}

}  // namespace mc::detail::ode
