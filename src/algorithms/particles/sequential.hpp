// Nested sampling and sequential Monte Carlo, as the run loop sees them.
#pragma once

#include "algorithms/algorithm.hpp"

namespace mc::detail {

/// Null for any other job.
std::unique_ptr<Algorithm> make_sequential(const Job& job);

}  // namespace mc::detail
