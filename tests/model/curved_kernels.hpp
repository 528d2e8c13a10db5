// The curved posteriors' one definition. A build compiles it with nvcc if it can, and else as plain C++.
#pragma once

#include <manychain/sample.hpp>

#include "model/curved_models.hpp"

namespace mc::test {

struct CurvedModel {
  Curved which;
  Column y, sigma;
  Real mu;
  Positive tau;
  Vector theta;
  Derived log_tau;

  explicit CurvedModel(Builder& b)
      : which(static_cast<Curved>(b.integer("which"))),
        y(b.column("y", {28, 8, -3, 7, -1, 1, 18, 12})),
        sigma(b.column("sigma", {15, 10, 16, 11, 9, 11, 10, 18})),
        mu(b.real("mu")),
        tau(b.positive("tau")),
        theta(b.latent([&] {
          return b.vector("theta", which == Curved::schools  ? 8
                                   : which < Curved::banana  ? 9
                                   : which == Curved::normal ? 200
                                                             : 1);
        })),
        log_tau(b.derived("log_tau")) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.report(log_tau, log(at(tau)));
    if (which == Curved::schools) {
      at.prior(normal(at(mu), 0, 5) + half_cauchy(at(tau), 5));
      at.prior(normal(at(theta), at(mu), at(tau)));
      return at.likelihood(normal(y, at(theta), sigma));
    }
    at.prior(log_normal(at(tau), 0, which == Curved::funnel ? 1.5 : 0.5));
    if (which == Curved::ring) return at.prior(-square(square(at(mu)) + square(at(theta, 0)) - 4));
    if (which == Curved::banana)
      return at.prior(normal(at(theta, 0), 0, 10) + normal(at(mu), 0.03 * (square(at(theta, 0)) - 100), 1));
    at.prior(normal(at(mu), 0, 1));
    if (which == Curved::normal) return at.prior(normal(at(theta), 0, 1));
    at.prior(normal(at(theta), 0, at(tau)));
    if (which == Curved::step) at.prior(where(at(tau) > 1, 1.0, 0.0));
  }
};

// NOLINTNEXTLINE(misc-definitions-in-headers): one unit includes it
Fit sample_curved(Curved which, const Options& options) {
  const Data data = Data().set("which", static_cast<double>(which));
  return options.move == Move::nuts ? sample<CurvedModel, Move::nuts>(data, options)
                                    : sample<CurvedModel>(data, options);
}

}  // namespace mc::test
