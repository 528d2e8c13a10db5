// A Poisson panel with a random effect for each cluster. Moving one effect costs only its own rows.
//   manychain run examples/panel.hpp examples/data/panel.csv
#include <cmath>
#include <vector>

#include <manychain/model.hpp>

struct Panel {
  mc::Column y, x;
  mc::Indices cluster;
  mc::Column first_row;  // of each cluster, and then the number of rows
  mc::Real slope, mu;
  mc::Positive tau;
  mc::Vector effect;

  static std::vector<double> first_rows(const mc::Indices& cluster) {
    std::vector<double> rows(cluster.levels() + 1);
    for (int row = 0; row < cluster.size(); ++row) {
      if (row > 0 && cluster[row] < cluster[row - 1]) throw mc::InputError("sort the rows by cluster");
      ++rows[cluster[row] + 1];
    }
    for (int i = 0; i < cluster.levels(); ++i) rows[i + 1] += rows[i];
    return rows;
  }

  explicit Panel(mc::Builder& b)
      : y(b.counts("y")),
        x(b.column("x", y.size())),
        cluster(b.indices("cluster")),
        first_row(b.column("first_row", first_rows(cluster))),
        slope(b.real("slope")),
        mu(b.real("mu")),
        tau(b.positive("tau")),
        effect(b.latent([&] { return b.vector("effect", cluster.levels()); })) {}

  /// Every term that holds the effect of cluster i.
  template <class At>
  MC_FN void terms_of(At& at, int i) const {
    at.prior(mc::normal(at(effect, i), at(mu), at(tau)));
    for (int row = static_cast<int>(first_row[i]); row < first_row[i + 1]; ++row) {
      const auto log_mean = at(effect, i) + at(slope) * x[row];
      at.likelihood(y[row] * log_mean - mc::exp(log_mean));  // without the constant log y!
    }
  }

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::normal(at(slope), 0, 2));
    at.prior(mc::normal(at(mu), 0, 2));
    at.prior(mc::half_normal(at(tau), 1));
    at.rows(effect.size(), [&](int i) { terms_of(at, i); });
  }

  MC_FN auto sampler() const {
    const auto mu_given_effects = [this](auto& state, mc::Random& random, double /*power*/) {
      const double weight = 1 / (state(tau) * state(tau));
      double total = 0;
      for (int i = 0; i < effect.size(); ++i) total += state(effect, i);
      const double precision = 0.25 + weight * effect.size();
      state(mu) = random.normal(weight * total / precision, 1 / std::sqrt(precision));
    };
    return mc::scan(mc::each(mc::independence(effect), [this](auto& at, int i) { terms_of(at, i); }),
                    mc::gibbs(mu, mu_given_effects), mc::tailored({slope, tau}));
  }
};
