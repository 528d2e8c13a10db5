// What --dry-run prints.
#pragma once

#include "run/plan.hpp"

namespace mc::cli {

void print_plan(const detail::Plan& plan);

}  // namespace mc::cli
