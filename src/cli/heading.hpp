// The lines above the table, which say how a run was made.
#pragma once

#include <string_view>

#include <manychain/run.hpp>

namespace mc::cli {

void print_heading_line(std::string_view label, std::string_view text);
void print_heading(const Run& run);

}  // namespace mc::cli
