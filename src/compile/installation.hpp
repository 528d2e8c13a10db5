// Where the running copy of the library, and its headers, are.
#pragma once

#include <filesystem>
#include <vector>

namespace mc::detail {

/// The file that this code was loaded from.
std::filesystem::path library_file();

/// The folders that hold <manychain/...>. Throws InputError if the headers are not installed.
std::vector<std::filesystem::path> header_folders();

}  // namespace mc::detail
