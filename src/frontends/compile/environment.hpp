// The environment variables that steer compiling.
#pragma once

#include <cstdlib>
#include <string>

namespace mc::detail {

/// "" if the variable is not set.
inline std::string environment_value(const char* variable) {
  const char* value = std::getenv(variable);
  return value == nullptr ? "" : value;
}

}  // namespace mc::detail
