// GARCH(1, 1): a variance carried through a loop, and a bound that depends on another parameter.
// The priors are flat.
//   manychain run examples/garch.hpp examples/data/garch.json
#include <manychain/model.hpp>

struct Garch {
  mc::Column y;
  mc::Number sigma1;
  mc::Real mu;
  mc::Positive alpha0;
  mc::Bounded alpha1, beta1;

  explicit Garch(mc::Builder& b)
      : y(b.column("y")),
        sigma1(b.number("sigma1")),
        mu(b.real("mu")),
        alpha0(b.positive("alpha0")),
        alpha1(b.bounded("alpha1", 0, 1)),
        beta1(b.bounded("beta1", 0, 1 - alpha1)) {}

  template <class At>
  MC_FN void density(At& at) const {
    auto variance = at.value(sigma1 * sigma1);
    for (int t = 0; t < y.size(); ++t) {
      at.likelihood(mc::normal(y[t], at(mu), mc::sqrt(variance)));
      variance = at(alpha0) + at(alpha1) * mc::square(y[t] - at(mu)) + at(beta1) * variance;
    }
  }
};
