// What compiling depends on: environment variables, and where the running library's headers are.
#pragma once

#include <cstdlib>
#include <string>

namespace mc::detail {

/// "" if the variable is not set.
inline std::string environment_value(const char* variable) {
  const char* value = std::getenv(variable);
  return value == nullptr ? "" : value;
}

/// The folders that hold <manychain/...> and xsimd, joined by colons. Throws InputError if they are missing.
std::string header_folders();

}  // namespace mc::detail
