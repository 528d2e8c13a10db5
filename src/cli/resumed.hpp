// What `resume` asks for.
#pragma once

#include "cli/request.hpp"

namespace mc::cli {

/// The request that began the run, with what has been given anew.
Request resumed(const Request& given);

}  // namespace mc::cli
