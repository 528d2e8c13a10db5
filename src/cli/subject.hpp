// What `summary` works on: a run of ours or another sampler's draws, with the user's functions and selection.
#pragma once

#include <manychain/fit.hpp>

#include "cli/request.hpp"

namespace mc::cli {

/// Whether the paths are one folder that holds a run of ours.
bool names_a_run(const Request& request);

/// The run keeps its own table and verdict, which used every draw. Only functions are judged anew.
Fit own_subject(const Request& request);

/// Its run has only `model`, `notices` and `warnings`.
Fit foreign_subject(const Request& request);
/// The same, for draws that are in memory.
Fit foreign_subject(const Request& request, const Draws& draws);

}  // namespace mc::cli
