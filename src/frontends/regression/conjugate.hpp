// The basis in which a regression's coefficients are independent, given sigma or the latent responses.
#pragma once

#include <vector>

namespace mc::detail {

/// `cross_products` is X'X, and `weight` about the precision of the noise. The result is laid
/// out as kernels/regression/gibbs.hpp reads it, and is empty if the posterior precision is singular.
std::vector<double> conjugate_basis(const std::vector<double>& cross_products,
                                    const std::vector<double>& prior_precisions, double weight);

}  // namespace mc::detail
