// How a command ends: its exit status, and what is said of a failure.
#pragma once

#include <functional>
#include <string>

#include "cli/request.hpp"

namespace mc::cli {

enum ExitStatus { success = 0, run_failed = 1, bad_input = 2, not_converged = 3, signalled = 128 };

struct Ending {
  int status = success;
  std::string message{};
  bool is_from_compiler = false;
};

/// `job` returns a status, or throws. It may fill `request` in.
Ending ending_of(const Request& request, const std::function<int()>& job);

}  // namespace mc::cli
