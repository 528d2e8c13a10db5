// The compilers, flags and headers that turn generated source into a shared object.
#pragma once

#include <cstdlib>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "frontends/compile/process.hpp"

namespace mc::detail {

struct Toolchain {
  std::vector<std::string> compiler;  ///< the program's path, and any words that belong to it
  std::vector<std::string> flags;
  std::vector<std::string> environment;
  std::string extension;  ///< of its sources
  std::string identity;   ///< what else the output depends on: compiler, processor and library

  /// Compiles `source` to the shared object `module`, and lists the files it read in `make_rule`.
  Invocation invocation(const std::string& source, const std::string& module,
                        const std::string& make_rule) const;
  /// All of the above, as one text.
  std::string key() const;
};

// Each throws InputError if its compiler is missing.
/// For code that runs once.
Toolchain quick_toolchain();
/// For kernels, with the instructions of the library's own.
Toolchain cpu_toolchain();
/// `capability` is 75 for a GPU of compute capability 7.5.
Toolchain cuda_toolchain(int capability);

/// Why cuda_toolchain cannot be used; "" if it can.
std::string why_no_cuda_toolchain();

/// Splits at white space outside quotes, as a shell does, but expands nothing.
std::vector<std::string> split_flags(std::string_view text);

/// "" if the variable is not set.
inline std::string environment_value(const char* variable) {
  const char* value = std::getenv(variable);
  return value == nullptr ? "" : value;
}

/// The folders that hold <manychain/...> and xsimd, joined by colons. Throws InputError if they are missing.
std::string header_folders();

}  // namespace mc::detail
