// Lays a design out in the back end's memory, for the regression kernels.
#pragma once

#include <vector>

#include <manychain/detail/program.hpp>
#include <manychain/detail/storage.hpp>
#include <manychain/kernels/regression/target.hpp>

#include "frontends/formula/design.hpp"

namespace mc::detail {

/// `priors` are as kernels/regression/prior.hpp reads them. `staged` is set if the rows are evaluated in
/// tiles.
RegressionTarget lay_out(const Design& design, Family family, const std::vector<double>& priors,
                         const Options& options, Storage& storage, const Pace& pace, StagedModel*& staged);

Cost cost_of(const RegressionTarget& target);

/// For a GPU. The description has its shape and cost. If chains may be split, the target gets its tables.
SplitShape plan_split(const Design& design, const Description& description, Storage& storage,
                      RegressionTarget& target);

/// A Gaussian regression's sufficient statistics: a row or two more than there are columns, whose residuals
/// have the design's sum of squares at any coefficients.
Design rotated(const Design& design, const Pace& pace);

}  // namespace mc::detail
