// A compiler's output, cut down to the user's own line and the first error.
#pragma once

#include <filesystem>
#include <string>

#include "base/source_error.hpp"
#include "frontends/compile/model_source.hpp"

namespace mc::detail {

/// Throws CompileError for an error in the source, InputError for one in the flags, and RunError if
/// the compiler itself broke down. `output` is from g++, clang or nvcc, and is kept in `log`.
[[noreturn]] void throw_compile_error(const std::string& output, const std::filesystem::path& log,
                                      const ModelSource& model);

}  // namespace mc::detail
