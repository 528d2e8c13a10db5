// A small chain whose transition matrix is data, in scalar code, and the kernels that are compiled for it.
#pragma once

#include <manychain/detail/program.hpp>
#include <manychain/model.hpp>

namespace mc::test {

struct AnyChain {
  Column weights, moves;
  Vector x;

  explicit AnyChain(Builder& b)
      : weights(b.column("weights")),
        moves(b.column("moves")),
        x(b.integers("x", 1, 0, weights.size() - 1)) {}

  template <class At>
  MC_FN void density(At& at) const {
    auto weight = at.value(0);
    for (int k = 0; k < weights.size(); ++k) weight += mc::where(mc::abs(at(x)[0] - k) < 0.5, weights[k], 0);
    at.likelihood(mc::log(weight));
  }

  /// Inverts the distribution function of a row.
  MC_FN int pick(const Column& matrix, int from, double uniform) const {
    int to = 0;
    while (to + 1 < weights.size() && (uniform -= matrix[from * weights.size() + to]) > 0) ++to;
    return to;
  }

  template <class State>
  MC_FN void update(State& state, int /*step*/, double uniform) const {
    state(x, 0) = pick(moves, static_cast<int>(state(x, 0)), uniform);
  }
};

struct OrderedChain : AnyChain {
  Column reversed;
  int highest;
  bool squares_share;  ///< which is wrong

  explicit OrderedChain(Builder& b)
      : AnyChain(b),
        reversed(b.column("reversed")),
        highest(b.integer("highest")),
        squares_share(b.has("squares_share")) {}

  template <class State>
  void bottom(State& state) const {
    state(x, 0) = 0;
  }
  template <class State>
  void top(State& state) const {
    state(x, 0) = highest;
  }

  template <class State>
  MC_FN double reverse(State& state, int /*step*/, double uniform, double share) const {
    const auto later = static_cast<int>(state(x, 0));
    const int earlier = pick(reversed, later, uniform);
    state(x, 0) = earlier;
    double under = 0;
    for (int to = 0; to < later; ++to) under += moves[earlier * weights.size() + to];
    return under + (squares_share ? share * share : share) * moves[earlier * weights.size() + later];
  }
};

/// The last two are wrong samplers of OrderedChain. The first is in double precision, and the rest in single.
enum class Compiled { every_start, ordered, fresh_numbers, forwards };

detail::Kernels perfect_on_cpu(Compiled which);
detail::Kernels perfect_on_cuda(Compiled which);
detail::Description describe_chain(Compiled which, const Data& data, detail::Storage& storage);

/// As a user would call it.
Fit sample_any_chain(const Data& data, const Options& options);

}  // namespace mc::test
