// The folder that a run's files go to.
#pragma once

#include <filesystem>

namespace mc::detail {

/// Throws InputError if Fit::write would refuse `folder` or could not create it. Changes nothing.
void check_output_folder(const std::filesystem::path& folder, bool force);

}  // namespace mc::detail
