// x[0] ~ N(0, 1), x[1] ~ N(x[0], 1), and 3 ~ N(x[1], 1), sampled by Gibbs. The posterior's means are 1 and 2,
// its variances are 2/3, and the evidence is the density of N(0, 3) at 3.
#pragma once

#include <cmath>

#include <manychain/model.hpp>

struct Pair {
  mc::Vector x;

  explicit Pair(mc::Builder& b) : x(b.vector("x", 2)) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::normal(at(x, 0), 0, 1) + mc::normal(at(x, 1), at(x, 0), 1));
    at.likelihood(mc::normal(3, at(x, 1), 1));
  }

  MC_FN auto conditional(int k) const {
    const auto mean = [this, k](auto& state) { return (state(x, 1 - k) + 3 * k) / 2; };
    return mc::gibbs(
        x[k],
        [=, this](auto& state, mc::Random& random) {
          state(x, k) = random.normal(mean(state), std::sqrt(0.5));
        },
        [=, this](auto& state) { return mc::normal(state(x, k), mean(state), std::sqrt(0.5)); });
  }

  MC_FN auto sampler() const { return mc::scan(conditional(0), conditional(1)); }
};
