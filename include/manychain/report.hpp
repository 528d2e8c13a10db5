// A run as one page of HTML: the verdict, the table and the plots.
#pragma once

#include <filesystem>

#include <manychain/fit.hpp>

namespace mc {

/// Writes a page of under 5 MB that needs no other file and no network, in place of any earlier `file`.
void write_report(const Fit& fit, const std::filesystem::path& file);

}  // namespace mc
