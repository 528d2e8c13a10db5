// A logistic regression, with the same posterior as `cbind(successes, failures) ~ dose` under normal(0, 2).
#pragma once

#include <manychain/model.hpp>

struct Doses {
  mc::Column successes, failures, dose;
  mc::Real intercept, slope;

  explicit Doses(mc::Builder& b)
      : successes(b.counts("successes")),
        failures(b.counts("failures")),
        dose(b.column("dose")),
        intercept(b.real("Intercept")),
        slope(b.real("dose")) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::normal(at(intercept), 0, 2));
    at.prior(mc::normal(at(slope), 0, 2));
    at.likelihood(mc::binomial_logit(successes, successes + failures, at(intercept) + at(slope) * dose));
  }
};
