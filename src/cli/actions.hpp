// What the commands do.
#pragma once

#include "cli/request.hpp"

namespace mc::cli {

/// Of the request's model file, in either language.
detail::Program program_of(const Request& request, Data data, const Options& options);

/// Refuses an output that would replace an input or earlier results. It comes before the data is read, which
/// may take long.
void check_files(const Request& request);
Options options_with_starts(const Request& request);
/// What --model-file gave, if anything.
std::optional<std::filesystem::path> model_file_of(const Request& request);

void check_model(const Request& request);

/// `fit` or `run`. Returns whether the run converged.
bool run_sampler(const Request& request);
void run_annealing(const Request& request);

/// Prints the tables and the verdict, and writes the files. Returns whether the draws can be trusted.
bool run_summary(const Request& request);

// Each returns whether its result can be trusted.
bool run_prediction(const Request& request);
bool run_loo(const Request& request);

/// `devices --test`. Reads `devices`, `chains` and `max_seconds`.
/// Throws RunError unless there is a GPU and all is right.
void test_gpus(const Options& options);

}  // namespace mc::cli
