// Returns whose log variance h is a latent AR(1) process. Sampling its shocks, not h itself, avoids
// a funnel in sigma.
//   manychain run examples/stochastic_volatility.hpp examples/data/stochastic_volatility.csv
#include <manychain/model.hpp>

struct StochasticVolatility {
  mc::Column y;
  mc::Real mu;
  mc::Bounded phi;
  mc::Positive sigma;
  mc::Derived h;
  mc::Vector shock;

  explicit StochasticVolatility(mc::Builder& b)
      : y(b.column("y")),
        mu(b.real("mu")),
        phi(b.bounded("phi", -1, 1)),
        sigma(b.positive("sigma")),
        h(b.derived("h", y.size())),
        shock(b.vector("shock", y.size())) {}

  template <class At>
  MC_FN void density(At& at) const {
    // The priors on phi and mu follow Kim, Shephard and Chib (1998).
    at.prior(mc::normal(at(mu), 0, 3));
    at.prior(mc::beta((at(phi) + 1) / 2, 20, 1.5) - mc::log(2));
    at.prior(mc::half_normal(at(sigma), 1));
    at.prior(mc::normal(at(shock), 0, 1));

    auto excess = at.value(at(sigma) * at(shock, 0) / mc::sqrt(1 - mc::square(at(phi))));
    for (int t = 0; t < y.size(); ++t) {
      if (t > 0) excess = at(phi) * excess + at(sigma) * at(shock, t);
      at.likelihood(mc::normal(y[t], 0, mc::exp(0.5 * (at(mu) + excess))));
      at.report(h, t, at(mu) + excess);
    }
  }
};
