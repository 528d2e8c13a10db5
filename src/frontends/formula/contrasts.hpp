// The columns that a formula's terms become, under R's treatment contrasts.
#pragma once

#include "frontends/formula/design.hpp"
#include "frontends/formula/frame.hpp"

namespace mc::detail {

/// Sets the design's columns, the intercept's included, with their names, blocks and baselines.
void fill_columns(Design& design, const Formula& formula, const Frame& frame, const Pace& pace);

}  // namespace mc::detail
