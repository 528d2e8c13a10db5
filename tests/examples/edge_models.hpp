// Models for edges_test.cpp, which compiles them with `manychain run`.
#pragma once

#include <manychain/model.hpp>

/// Independent parts, each of which its data can push to an edge.
struct Edges {
  mc::Number gamma_shape, beta_shape, concentration, log_tiny, tiny_spread, reach;
  bool is_by_hand, has_pole;
  mc::Real x, p, z;
  mc::Vector shares;
  mc::Derived log_x, log_p, log_q, log_share, tiny;

  static mc::Number number_or(mc::Builder& b, const char* name, double usual) {
    return b.has(name) ? b.number(name) : mc::Number(usual);
  }

  explicit Edges(mc::Builder& b)
      : gamma_shape(number_or(b, "gamma_shape", 3)),
        beta_shape(number_or(b, "beta_shape", 3)),
        concentration(number_or(b, "concentration", 3)),
        log_tiny(number_or(b, "log_tiny", 0)),
        tiny_spread(number_or(b, "tiny_spread", 0.1)),
        reach(number_or(b, "reach", 100)),
        is_by_hand(b.has("by_hand")),
        has_pole(b.has("pole")),
        x(b.positive("x")),
        p(b.bounded("p", 0, 1)),
        z(b.real("z")),
        shares(b.simplex("shares", 3)),
        log_x(b.derived("log_x")),
        log_p(b.derived("log_p")),
        log_q(b.derived("log_q")),
        log_share(b.derived("log_share")),
        tiny(b.derived("tiny")) {}

  template <class At>
  MC_FN void density(At& at) const {
    if (is_by_hand) {
      at.prior((gamma_shape - 1) * mc::log(2 * at(x)) - at(x));  // the product hides x's transform
    } else {
      at.prior(mc::gamma(at(x), gamma_shape, 1));
    }
    at.prior(mc::beta(at(p), beta_shape, beta_shape));
    at.prior(mc::dirichlet(at(shares), concentration));
    // It is a standard normal: the root is of a constant 0, and the first part has no weight.
    at.prior(mc::log_mix(0, mc::normal(at(z), 5, 1), mc::normal(at(z), 0, 1)) -
             mc::sqrt(0 * mc::square(at(z))));
    at.likelihood(mc::where(mc::abs(at(z)) < reach, 0, has_pole ? mc::infinity : -mc::infinity));
    at.report(log_x, mc::log(at(x)));
    at.report(log_p, mc::log(at(p)));
    at.report(log_q, mc::log(1 - at(p)));
    at.report(log_share, mc::log(at(shares, 0)));
    at.report(tiny, mc::exp(log_tiny - tiny_spread * mc::square(at(z) - 5)));
  }
};

/// A standard normal, by way of calls that nest deeper than a GPU's default stack allows.
struct Recursive {
  mc::Real x;

  explicit Recursive(mc::Builder& b) : x(b.real("x")) {}

  static MC_FN double sum_of_copies(double value, int copies) {
    volatile double frame[16];
    frame[copies % 16] = value;
    return copies == 0 ? 0 : sum_of_copies(value, copies - 1) + frame[copies % 16];
  }

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::scalar([](const double* v) { return sum_of_copies(-v[0] * v[0] / 32, 16); }, at(x)));
  }
};
