// A length from 0 to 3, with the probabilities 8, 4, 2 and 1 in 15: its mean is 11/15.
#pragma once

#include <cmath>

#include <manychain/model.hpp>

struct Queue {
  static constexpr double rise = 1.0 / 3;
  mc::Vector length;

  explicit Queue(mc::Builder& b) : length(b.integers("length", 1, 0, 3)) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.likelihood(at(length, 0) * std::log(0.5));
  }

  MC_FN int steps() const { return 1; }

  template <class State>
  MC_FN void update(State& state, int /*step*/, double uniform) const {
    const auto next = state(length, 0) + (uniform < rise ? 1 : -1);
    if (next >= 0 && next <= 3) state(length, 0) = next;
  }

  template <class State>
  MC_FN void bottom(State& state) const {
    state(length, 0) = 0;
  }
  template <class State>
  MC_FN void top(State& state) const {
    state(length, 0) = 3;
  }

  template <class State>
  MC_FN double reverse(State& state, int step, double uniform, double share) const {
    const double before = state(length, 0);
    update(state, step, uniform);
    const bool needs_a_rise = state(length, 0) < before || (state(length, 0) == 3 && before == 3);
    return needs_a_rise ? share * rise : rise + share * (1 - rise);
  }
};
