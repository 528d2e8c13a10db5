// Compiles sources to shared objects, caches them, and loads them.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include <manychain/error.hpp>
#include <manychain/options.hpp>

#include "frontends/compile/manifest.hpp"
#include "frontends/compile/toolchain.hpp"

namespace mc::detail {

/// A translation unit that exports `extern "C" manychain_entry`.
struct Unit {
  std::string source;
  Toolchain toolchain;
};

/// A loaded unit. It stays loaded for the life of the process.
struct Module {
  void* entry = nullptr;
  Manifest manifest;
};

/// The compiler refused a unit.
struct CompilerFailed : InputError {
  CompilerFailed(const std::string& output, std::filesystem::path log_file)
      : InputError(output), log(std::move(log_file)) {}

  std::filesystem::path log;  ///< holds what()
};

/// A module for each of the distinct `units`. Those that `cache` lacks are compiled side by side, and
/// only then is `progress` called, which may be empty and may cancel.
std::vector<Module> load_modules(const std::vector<Unit>& units, const std::filesystem::path& cache,
                                 const std::function<bool(const Progress&)>& progress);

}  // namespace mc::detail
