// Where the running copy of the library is.
#pragma once

#include <filesystem>

namespace mc::detail {

/// The file that this code was loaded from.
std::filesystem::path library_file();

/// The folder of the library and its modules, even if this copy is that of a higher level of instructions.
std::filesystem::path library_folder();

}  // namespace mc::detail
