// Writes the files of a run's folder.
#pragma once

#include "files/folder.hpp"

namespace mc::detail {

/// In place of any others, in a folder that the caller has locked. `all` goes to the formats that were asked
/// for. Its checkpoint stays.
void write_results(const Fit& fit, const DrawBlocks& all, const std::filesystem::path& folder,
                   const WriteOptions& options);

}  // namespace mc::detail
