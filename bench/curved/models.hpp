// The posteriors of problems.py.
#pragma once

#include <manychain/model.hpp>

struct Funnel {
  mc::Real log_variance;
  mc::Vector x;

  explicit Funnel(mc::Builder& b)
      : log_variance(b.real("log_variance")), x(b.latent([&] { return b.vector("x", 9); })) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::normal(at(log_variance), 0, 3));
    at.prior(mc::normal(at(x), 0, mc::exp(at(log_variance) / 2)));
  }
};

/// For the interpreter's count of lanes. A draw's report runs a density too, but is no evaluation.
template <class At>
MC_FN void mark_evaluation() {
#ifdef __CUDA_ARCH__
  if (!std::is_same_v<typename At::TapeType, mc::detail::Tape<float, mc::detail::Pass::report>>)
    __prof_trigger(0);
#endif
}

struct Banana {
  mc::Real along, across;

  explicit Banana(mc::Builder& b) : along(b.real("along")), across(b.real("across")) {}

  template <class At>
  MC_FN void density(At& at) const {
    mark_evaluation<At>();
    at.prior(mc::normal(at(along), 0, 10));
    at.prior(mc::normal(at(across), 0.03 * (mc::square(at(along)) - 100), 1));
  }
};

/// A positive parameter that also reports its logarithm.
struct Scale {
  mc::Positive value;
  mc::Derived logarithm;

  Scale(mc::Builder& b, const std::string& name)
      : value(b.positive(name)), logarithm(b.derived("log_" + name)) {}

  template <class At>
  MC_FN auto operator()(At& at) const {
    at.report(logarithm, mc::log(at(value)));
    return at(value);
  }
};

struct CentredSchools {
  mc::Column y, sigma;
  mc::Real mu;
  Scale tau;
  mc::Vector theta;

  explicit CentredSchools(mc::Builder& b)
      : y(b.column("y")),
        sigma(b.column("sigma")),
        mu(b.real("mu")),
        tau(b, "tau"),
        theta(b.vector("theta", y.size())) {}

  template <class At>
  MC_FN void density(At& at) const {
    mark_evaluation<At>();
    at.prior(mc::normal(at(mu), 0, 5) + mc::half_cauchy(tau(at), 5));
    at.prior(mc::normal(at(theta), at(mu), tau(at)));
    at.likelihood(mc::normal(y, at(theta), sigma));
  }
};

struct Horseshoe {
  mc::Column y;
  Scale tau;
  mc::Vector lambda, z;

  explicit Horseshoe(mc::Builder& b)
      : y(b.column("y")),
        tau(b, "tau"),
        lambda(b.latent([&] { return b.vector("lambda", y.size(), mc::above(0)); })),
        z(b.vector("z", y.size())) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::half_cauchy(tau(at), 1));
    at.prior(mc::half_cauchy(at(lambda), 1));
    at.prior(mc::normal(at(z), 0, 1));
    at.likelihood(mc::normal(y, at(z) * tau(at) * at(lambda), 1));
  }
};

struct Volatility {
  mc::Column y;
  mc::Real mu, phi;
  Scale sigma;
  mc::Vector shock;

  explicit Volatility(mc::Builder& b)
      : y(b.column("y")),
        mu(b.real("mu")),
        phi(b.bounded("phi", -1, 1)),
        sigma(b, "sigma"),
        shock(b.latent([&] { return b.vector("shock", y.size()); })) {}

  template <class At>
  MC_FN void density(At& at) const {
    const auto sd = sigma(at);
    at.prior(mc::cauchy(at(mu), 0, 10) + mc::half_cauchy(sd, 5));
    at.prior(mc::normal(at(shock), 0, 1));
    auto level = at.value(sd * at(shock, 0) / mc::sqrt(1 - mc::square(at(phi))));
    for (int t = 0; t < y.size(); ++t) {
      if (t > 0) level = at(phi) * level + sd * at(shock, t);
      at.likelihood(mc::normal(y[t], 0, mc::exp(0.5 * (at(mu) + level))));
    }
  }
};

struct GpPoisRegr {
  mc::Column x, k;
  Scale rho, alpha;
  mc::Vector eta;

  explicit GpPoisRegr(mc::Builder& b)
      : x(b.column("x")),
        k(b.column("k")),
        rho(b, "rho"),
        alpha(b, "alpha"),
        eta(b.vector("eta", x.size())) {}

  template <class At>
  MC_FN void density(At& at) const {
    const auto length = rho(at);
    const auto height = alpha(at);
    at.prior(mc::gamma(length, 25, 4) + mc::half_normal(height, 2));
    at.prior(mc::normal(at(eta), 0, 1));
    auto covariance = at.matrix(x.size(), x.size());
    for (int i = 0; i < x.size(); ++i) {
      for (int j = 0; j <= i; ++j)
        covariance(i, j) =
            mc::square(height) * mc::exp(-0.5 * mc::square((x[i] - x[j]) / length)) + (i == j ? 1e-10 : 0);
    }
    const auto factor = mc::cholesky(covariance);
    for (int i = 0; i < x.size(); ++i) at.likelihood(mc::poisson_log(k[i], mc::dot(factor.row(i), at(eta))));
  }
};

struct Irt2Pl {
  mc::DataMatrix y;
  Scale sigma_theta, sigma_a, sigma_b;
  mc::Real mu_b;
  mc::Vector theta, a, difficulty;

  explicit Irt2Pl(mc::Builder& b)
      : y(b.data_matrix("y")),
        sigma_theta(b, "sigma_theta"),
        sigma_a(b, "sigma_a"),
        sigma_b(b, "sigma_b"),
        mu_b(b.real("mu_b")),
        theta(b.vector("theta", y.columns())),
        a(b.vector("a", y.rows(), mc::above(0))),
        difficulty(b.vector("b", y.rows())) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::half_cauchy(sigma_theta(at), 2) + mc::half_cauchy(sigma_a(at), 2));
    at.prior(mc::half_cauchy(sigma_b(at), 2) + mc::normal(at(mu_b), 0, 5));
    at.prior(mc::normal(at(theta), 0, sigma_theta(at)));
    at.prior(mc::log_normal(at(a), 0, sigma_a(at)));
    at.prior(mc::normal(at(difficulty), at(mu_b), sigma_b(at)));
    for (int i = 0; i < y.rows(); ++i)
      at.likelihood(mc::bernoulli_logit(y.row(i), at(a, i) * (at(theta) - at(difficulty, i))));
  }
};
