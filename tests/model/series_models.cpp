// Their kernels, for the CPU.
#include "model/series_models.hpp"

#include <manychain/sample.hpp>

namespace mc::test {
namespace {

struct Autoregression {
  Column y;
  Real mu, phi;
  Vector shock;
  Derived free;

  explicit Autoregression(Builder& b)
      : y(b.column("y")),
        mu(b.real("mu")),
        phi(b.bounded("phi", -1, 1)),
        shock(b.latent([&] { return b.vector("shock", y.size()); })),
        free(b.derived("free")) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.report(free, log1p(at(phi)) - log1p(-at(phi)));
    at.prior(normal(at(mu), 0, 10));
    at.prior(normal(at(shock), 0, 1));
    auto level = at.value(0.25 * at(shock, 0) / sqrt(1 - square(at(phi))));
    for (int t = 0; t < y.size(); ++t) {
      if (t > 0) level = at(phi) * level + 0.25 * at(shock, t);
      at.likelihood(normal(y[t], at(mu) + level, 1));
    }
  }
};

struct Centred {
  Column y;
  int is_walk;
  Positive tau;
  Vector x;
  Derived free;

  explicit Centred(Builder& b)
      : y(b.column("y")),
        is_walk(b.integer("is_walk")),
        tau(b.positive("tau")),
        x(b.latent([&] { return b.vector("x", y.size()); })),
        free(b.derived("free")) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.report(free, log(at(tau)));
    at.prior(half_normal(at(tau), 1));
    at.likelihood(normal(y, at(x), 1));
    if (is_walk == 0) return at.prior(normal(at(x), 0, at(tau)));
    at.prior(normal(at(x, 0), 0, 3));
    at.rows(y.size() - 1, [&](int t) { at.prior(normal(at(x, t + 1), at(x, t), at(tau))); });
  }
};

}  // namespace

Fit sample_latent(Latent which, const std::vector<double>& y, const Options& options) {
  const Data data = Data().set("y", y).set("is_walk", which == Latent::walk ? 1.0 : 0.0);
  return which == Latent::autoregression ? sample<Autoregression>(data, options)
                                         : sample<Centred>(data, options);
}

}  // namespace mc::test
