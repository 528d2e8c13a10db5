// The four means of an equal mixture of normals with an sd of 0.55, after Lee, Yau, Giles, Doucet and
// Holmes (2010). Nothing orders them, so the posterior has 24 modes of equal weight.
//   manychain run examples/lee_mixture.hpp examples/data/lee_mixture.json --tempering
#include <manychain/model.hpp>

struct LeeMixture {
  mc::Column y;
  mc::Vector mu;

  explicit LeeMixture(mc::Builder& b) : y(b.column("y")), mu(b.vector("mu", 4, mc::between(-10, 10))) {}

  template <class At>
  MC_FN void density(At& at) const {
    for (int i = 0; i < y.size(); ++i) {
      at.likelihood(mc::log_sum_exp(mc::normal(y[i], at(mu), 0.55)) - mc::log(4));
    }
  }
};
