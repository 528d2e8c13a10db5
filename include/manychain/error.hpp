// The exceptions that the library throws. Numerical trouble in a chain is never one of them.
#pragma once

#include <stdexcept>

namespace mc {

/// The data, the model or an option cannot be used. The message names the cause and the way out.
struct InputError : std::invalid_argument {
  using invalid_argument::invalid_argument;
};

/// A run that had started could not go on: a failed launch, a full device or a full disk.
struct RunError : std::runtime_error {
  using runtime_error::runtime_error;
};

/// The progress callback asked for the run to stop.
struct Cancelled : std::runtime_error {
  Cancelled() : runtime_error("the run was cancelled") {}
};

}  // namespace mc
