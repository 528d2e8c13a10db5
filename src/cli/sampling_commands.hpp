// The commands that run chains.
#pragma once

#include "cli/request.hpp"

namespace mc::cli {

/// `fit` or `run`. Returns whether the run converged.
bool run_sampler(const Request& request);
void run_annealing(const Request& request);

}  // namespace mc::cli
