// Sets a regression up for `--move gibbs`.
#pragma once

#include <manychain/detail/program.hpp>

#include "frontends/formula/priors.hpp"

namespace mc::detail {

/// Adds the sampler's parts, and returns RegressionTarget::basis. Throws InputError if the regression has
/// no such sampler. The description has its starting range.
std::vector<double> plan_gibbs(const Design& design, Family family, const std::vector<Prior>& priors,
                               Description& description, const Pace& pace);

/// `cross_products` is X'X, and `weight` about the precision of the noise. The result is laid
/// out as kernels/regression/gibbs.hpp reads it, and is empty if the posterior precision is singular.
std::vector<double> conjugate_basis(const std::vector<double>& cross_products,
                                    const std::vector<double>& prior_precisions, double weight);

}  // namespace mc::detail
