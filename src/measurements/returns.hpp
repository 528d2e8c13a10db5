// Tells a model that the chains avoid because it is improbable from one that the jumps cannot reach.
#pragma once

#include "algorithms/algorithm.hpp"

namespace mc::detail {

/// Adds a warning to a finished, untempered run if its jumps cannot weigh some model.
void check_returns(Algorithm& algorithm, Run& record);

}  // namespace mc::detail
