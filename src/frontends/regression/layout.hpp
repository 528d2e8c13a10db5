// Lays a design out in the back end's memory, for the regression kernels.
#pragma once

#include <vector>

#include <manychain/detail/program.hpp>
#include <manychain/detail/storage.hpp>
#include <manychain/kernels/regression/target.hpp>

#include "frontends/formula/design.hpp"

namespace mc::detail {

/// `priors` are as kernels/regression/prior.hpp reads them.
RegressionTarget lay_out(const Design& design, Family family, const std::vector<double>& priors,
                         bool is_tempered, Storage& storage, const Pace& pace);

Cost cost_of(const RegressionTarget& target);

/// A Gaussian regression's sufficient statistics: a row or two more than there are columns, whose residuals
/// have the design's sum of squares at any coefficients.
Design rotated(const Design& design, const Pace& pace);

}  // namespace mc::detail
