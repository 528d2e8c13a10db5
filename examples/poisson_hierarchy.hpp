// Counts with exponential rates, whose own rate t is unknown. Both full conditionals are gammas.
//   manychain run examples/poisson_hierarchy.hpp examples/data/poisson_hierarchy.json --evidence
#include <manychain/model.hpp>

struct PoissonHierarchy {
  mc::Column y;
  mc::Vector rate;
  mc::Positive t;

  explicit PoissonHierarchy(mc::Builder& b)
      : y(b.counts("y")), rate(b.vector("rate", y.size(), mc::above(0))), t(b.positive("t")) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::exponential(at(t), 1));
    at.prior(mc::exponential(at(rate), at(t)));
    at.likelihood(mc::poisson(y, at(rate)));
  }

  template <class State>
  MC_FN double total_rate(const State& state) const {
    double total = 0;
    for (int i = 0; i < y.size(); ++i) total += state(rate, i);
    return total;
  }

  // The densities are only for --evidence, and the power only for --tempering.
  MC_FN auto sampler() const {
    const auto rates_given_t = mc::gibbs(
        rate,
        [this](auto& state, mc::Random& random, double power) {
          for (int i = 0; i < y.size(); ++i)
            state(rate, i) = random.gamma(power * y[i] + 1, power + state(t));
        },
        [this](auto& state) {
          double total = 0;
          for (int i = 0; i < y.size(); ++i) total += mc::gamma(state(rate, i), y[i] + 1, 1 + state(t));
          return total;
        });
    const auto t_given_rates = mc::gibbs(
        t,
        [this](auto& state, mc::Random& random, double /*power*/) {
          state(t) = random.gamma(y.size() + 1, 1 + total_rate(state));
        },
        [this](auto& state) { return mc::gamma(state(t), y.size() + 1, 1 + total_rate(state)); });
    return mc::scan(rates_given_t, t_given_rates);
  }
};
