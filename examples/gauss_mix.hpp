// A mixture of two normals. Ordering the means leaves one mode in place of two.
//   manychain run examples/gauss_mix.hpp examples/data/gauss_mix.json
#include <manychain/model.hpp>

struct GaussMix {
  mc::Column y;
  mc::Ordered mu;
  mc::Vector sigma;
  mc::Bounded theta;

  explicit GaussMix(mc::Builder& b)
      : y(b.column("y")),
        mu(b.ordered("mu", 2)),
        sigma(b.vector("sigma", 2, mc::above(0))),
        theta(b.bounded("theta", 0, 1)) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::normal(at(mu), 0, 2));
    at.prior(mc::half_normal(at(sigma), 2));
    at.prior(mc::beta(at(theta), 5, 5));
    at.likelihood(mc::log_mix(at(theta), mc::normal(y, at(mu, 0), at(sigma, 0)),
                              mc::normal(y, at(mu, 1), at(sigma, 1))));
  }
};
