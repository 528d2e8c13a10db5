// A hidden Markov model with two states, which the forward filter sums out.
//   manychain run examples/hmm.hpp examples/data/hmm.json
#include <manychain/model.hpp>

struct HiddenMarkov {
  mc::Column y;
  mc::Simplex theta1, theta2;  // where each state goes next
  mc::Ordered mu;

  explicit HiddenMarkov(mc::Builder& b)
      : y(b.column("y")),
        theta1(b.simplex("theta1", 2)),
        theta2(b.simplex("theta2", 2)),
        mu(b.ordered("mu", 2, 0)) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::normal(at(mu, 0), 3, 1));
    at.prior(mc::normal(at(mu, 1), 10, 1));

    // The probability of each state, before the next value is seen.
    auto first = at.value(0.5);
    auto second = at.value(0.5);
    for (int t = 0; t < y.size(); ++t) {
      const auto low = at.value(mc::log(first) + mc::normal(y[t], at(mu, 0), 1));
      const auto high = at.value(mc::log(second) + mc::normal(y[t], at(mu, 1), 1));
      at.likelihood(mc::log_sum_exp(low, high));
      const auto was_first = at.value(mc::inverse_logit(low - high));
      first = was_first * at(theta1, 0) + (1 - was_first) * at(theta2, 0);
      second = was_first * at(theta1, 1) + (1 - was_first) * at(theta2, 1);
    }
  }
};
