// Tempering, for a run that asks for it or needs its ladder for the evidence; and simulated annealing.
#pragma once

#include <cstdint>

#include "algorithms/algorithm.hpp"

namespace mc::detail {

/// Null for any other job.
std::unique_ptr<Algorithm> make_tempering(const Job& job);

/// Cools the whole density in so many steps, and returns the best state that a chain ended one in.
Optimum cool(Engine& engine, int chains, std::int64_t steps);

}  // namespace mc::detail
