// Settles how a model is sampled exactly, and refuses what cannot be.
#pragma once

#include <manychain/detail/program.hpp>

namespace mc::detail {

/// Checks the options and the model's update. Leaves in `model` the target and the shape for the kernel, and
/// one state to start from. Throws InputError with the reason.
void choose_perfect(const Options& options, Description& model);

}  // namespace mc::detail
