// Draws of the reported variables from the prior, to show beside the posterior.
#pragma once

#include <cstdint>

#include <manychain/draws.hpp>

#include "engine/engine.hpp"

namespace mc::detail {

/// Runs chains at the power 0, from the first columns of `start`. The engine's tuning is lost. The result
/// is empty if the prior is improper, or if the chains do not mix within `budget` evaluations.
Draws draw_prior(Engine& engine, const Kernels& wide, const DeviceGrid& start, std::int64_t budget);

}  // namespace mc::detail
