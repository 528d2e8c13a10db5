// The posteriors of curvature.py. Each reports the variable that is hardest to sample as `hardest`.
#pragma once

#include <manychain/model.hpp>

struct Funnel {
  mc::Real hardest;
  mc::Vector x;

  explicit Funnel(mc::Builder& b)
      : hardest(b.real("hardest")), x(b.latent([&] { return b.vector("x", 9); })) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::normal(at(hardest), 0, 3));
    at.prior(mc::normal(at(x), 0, mc::exp(at(hardest) / 2)));
  }
};

struct Banana {
  mc::Real along, hardest;

  explicit Banana(mc::Builder& b) : along(b.real("along")), hardest(b.real("hardest")) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::normal(at(along), 0, 10));
    at.prior(mc::normal(at(hardest), 0.03 * (mc::square(at(along)) - 100), 1));
  }
};

/// Each school's result comes `copies` times, with its weight shared out. That changes only the cost.
struct CentredSchools {
  mc::Column y, sigma;
  int copies;
  mc::Real mu;
  mc::Positive tau;
  mc::Vector theta;
  mc::Derived hardest;

  explicit CentredSchools(mc::Builder& b)
      : y(b.column("y", {28, 8, -3, 7, -1, 1, 18, 12})),
        sigma(b.column("sigma", {15, 10, 16, 11, 9, 11, 10, 18})),
        copies(b.integer("copies")),
        mu(b.real("mu")),
        tau(b.positive("tau")),
        theta(b.vector("theta", y.size())),
        hardest(b.derived("hardest")) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::normal(at(mu), 0, 5) + mc::half_cauchy(at(tau), 5));
    at.prior(mc::normal(at(theta), at(mu), at(tau)));
    at.rows(copies * y.size(), [&](int row) {
      const int school = row % y.size();
      at.likelihood(mc::normal(y[school], at(theta, school), sigma[school]) / copies);
    });
    at.report(hardest, mc::log(at(tau)));
  }
};

struct Horseshoe {
  mc::Column y;
  mc::Positive tau;
  mc::Vector lambda, z;
  mc::Derived hardest;

  explicit Horseshoe(mc::Builder& b)
      : y(b.column("y")),
        tau(b.positive("tau")),
        lambda(b.latent([&] { return b.vector("lambda", y.size(), mc::above(0)); })),
        z(b.vector("z", y.size())),
        hardest(b.derived("hardest")) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::half_cauchy(at(tau), 1));
    at.prior(mc::half_cauchy(at(lambda), 1));
    at.prior(mc::normal(at(z), 0, 1));
    at.likelihood(mc::normal(y, at(z) * at(tau) * at(lambda), 1));
    at.report(hardest, mc::log(at(tau)));
  }
};
