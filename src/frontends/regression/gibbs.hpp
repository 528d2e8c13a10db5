// Sets a regression up for `--move gibbs`.
#pragma once

#include <manychain/detail/program.hpp>

#include "frontends/formula/priors.hpp"

namespace mc::detail {

/// Adds the sampler's parts, and returns RegressionTarget::basis. Throws InputError if the regression has
/// no such sampler. The description has its starting range.
std::vector<double> plan_gibbs(const Design& design, Family family, const std::vector<Prior>& priors,
                               Description& description, const Pace& pace);

}  // namespace mc::detail
