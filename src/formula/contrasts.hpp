// The columns that a formula's terms become, under R's treatment contrasts.
#pragma once

#include "formula/design.hpp"
#include "formula/frame.hpp"

namespace mc::detail {

/// Sets the design's names and values, the intercept's included.
void fill_columns(Design& design, const Formula& formula, const Frame& frame);

}  // namespace mc::detail
