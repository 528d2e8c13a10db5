// Simulated annealing.
#pragma once

#include <cstdint>

#include "device/engine.hpp"

namespace mc::detail {

/// Cools the whole density in so many steps, and returns the best state that a chain ended one in.
Optimum cool(Engine& engine, int chains, std::int64_t steps);

}  // namespace mc::detail
