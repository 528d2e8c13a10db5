// The folder that a run's files go to.
#pragma once

#include <filesystem>

#include "output/draw_blocks.hpp"

namespace mc::detail {

inline constexpr const char* checkpoint_file = "checkpoint.bin";
inline constexpr const char* spool_file = "draws.bin";

/// Writes a run's results in place of any others, in a folder that the caller has locked. `all` goes to the
/// formats that were asked for. Its checkpoint stays.
void write_results(const Fit& fit, const DrawBlocks& all, const std::filesystem::path& folder,
                   const WriteOptions& options);

/// Removes what a killed run was writing.
void remove_unfinished_files(const std::filesystem::path& folder);

}  // namespace mc::detail
