// The sufficient statistics of a Gaussian regression, in the form of a few rows.
#pragma once

#include "formula/design.hpp"

namespace mc::detail {

/// One row more than there are columns, whose residuals have the design's sum of squares at any coefficients.
Design rotated(const Design& design);

}  // namespace mc::detail
