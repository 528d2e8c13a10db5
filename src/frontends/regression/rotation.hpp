// The sufficient statistics of a Gaussian regression, in the form of a few rows.
#pragma once

#include "frontends/formula/design.hpp"

namespace mc::detail {

/// A row or two more than there are columns, whose residuals have the design's sum of squares at any
/// coefficients.
Design rotated(const Design& design, const Pace& pace);

}  // namespace mc::detail
