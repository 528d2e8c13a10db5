// Tempering, for a run that asks for it or needs its ladder for the evidence.
#pragma once

#include "algorithms/algorithm.hpp"

namespace mc::detail {

/// Null for any other job.
std::unique_ptr<Algorithm> make_tempering(const Job& job);

}  // namespace mc::detail
