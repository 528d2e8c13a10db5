// Where the headers of the running library are.
#pragma once

#include <string>

namespace mc::detail {

/// The folders that hold <manychain/...> and xsimd, joined by colons. Throws InputError if they are missing.
std::string header_folders();

}  // namespace mc::detail
