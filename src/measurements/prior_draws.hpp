// Draws of the reported variables from the prior, to show beside the posterior.
#pragma once

#include <cstdint>

#include <manychain/draws.hpp>

#include "algorithms/algorithm.hpp"

namespace mc::detail {

/// Runs chains at an inverse temperature of 0, from where the pilots ended. The result
/// is empty if the prior is improper, or if the chains do not mix within `budget` evaluations.
Draws draw_prior(Algorithm& algorithm, std::int64_t budget);

}  // namespace mc::detail
