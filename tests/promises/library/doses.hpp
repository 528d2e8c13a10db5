// The regression that the promises of mc::fit run.
#pragma once

#include <manychain/regression.hpp>

#include "answers.hpp"

namespace promised {

inline mc::Fit fit_doses(const mc::Options& options, std::optional<double> inclusion = {}) {
  return mc::fit(doses_table(),
                 mc::Regression{.formula = "cbind(successes, failures) ~ dose",
                                .family = mc::Family::logistic,
                                .priors = {"normal(0, 2)"},
                                .standardize = false,
                                .inclusion = inclusion},
                 options);
}

}  // namespace promised
