// `manychain summary`.
#pragma once

#include "cli/request.hpp"

namespace mc::cli {

/// Prints the tables and the verdict, and writes the files. Returns whether the draws can be trusted.
bool run_summary(const Request& request);

}  // namespace mc::cli
