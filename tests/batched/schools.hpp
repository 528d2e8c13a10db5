// The centred eight schools, with the likelihood or without. It has a constraint, a latent vector and a
// derived quantity, all of which a batch must place rightly.
#pragma once

#include <array>

#include <manychain/batch.hpp>
#include <manychain/fit.hpp>
#include <manychain/model.hpp>
#include <manychain/options.hpp>

namespace mc::test {

inline constexpr std::array<double, 8> effects{28, 8, -3, 7, -1, 1, 18, 12},
    errors{15, 10, 16, 11, 9, 11, 10, 18};

template <bool has_likelihood>
struct Schools {
  Column y, sigma;
  Real mu;
  Derived log_tau;
  Positive tau;
  Vector theta;

  explicit Schools(Builder& b)
      : y(b.column("y", {effects.begin(), effects.end()})),
        sigma(b.column("sigma", {errors.begin(), errors.end()})),
        mu(b.real("mu")),
        log_tau(b.derived("log_tau")),
        tau(b.positive("tau")),
        theta(b.latent([&] { return b.vector("theta", 8); })) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.report(log_tau, log(at(tau)));
    at.prior(normal(at(mu), 0, 5) + half_cauchy(at(tau), 5));
    at.prior(normal(at(theta), at(mu), at(tau)));
    if constexpr (has_likelihood) at.likelihood(-0.5 * square((y - at(theta)) / sigma));
  }
};

Fit sample_batched_schools(const BatchedLikelihood& likelihood, const Options& options);
/// On the CPU.
Fit sample_fused_schools(const Options& options);

}  // namespace mc::test
