// What the commands do.
#pragma once

#include "cli/request.hpp"

namespace mc::cli {

/// `fit` or `run`. Returns whether the run converged.
bool run_sampler(const Request& request);
void run_annealing(const Request& request);

/// Prints the tables and the verdict, and writes the files. Returns whether the draws can be trusted.
bool run_summary(const Request& request);

/// `devices --test`. Reads `devices`, `chains` and `max_seconds`.
/// Throws RunError unless there is a GPU and all is right.
void test_gpus(const Options& options);

}  // namespace mc::cli
