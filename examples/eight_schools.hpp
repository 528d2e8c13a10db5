// The effects of coaching in several schools: a hierarchical normal model, non-centred.
//   manychain run examples/eight_schools.hpp examples/data/eight_schools.json
#include <manychain/model.hpp>

struct EightSchools {
  mc::Column y, sigma;
  mc::Derived theta;
  mc::Real mu;
  mc::Positive tau;
  mc::Vector eta;

  explicit EightSchools(mc::Builder& b)
      : y(b.column("y")),
        sigma(b.column("sigma", y.size())),
        theta(b.derived("theta", y.size())),
        mu(b.real("mu")),
        tau(b.positive("tau")),
        eta(b.vector("eta", y.size())) {}

  template <class At>
  MC_FN void density(At& at) const {
    const auto effects = at(mu) + at(tau) * at(eta);
    at.prior(mc::normal(at(mu), 0, 5));
    at.prior(mc::half_cauchy(at(tau), 5));
    at.prior(mc::normal(at(eta), 0, 1));
    at.likelihood(mc::normal(y, effects, sigma));
    at.report(theta, effects);
  }
};
