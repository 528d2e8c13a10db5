// Compiles sources to shared objects, caches them, and loads them.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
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

class CacheEntry;

class ModuleLoader {
 public:
  /// `progress` is called only while something is being compiled. It may be empty, and may cancel.
  ModuleLoader(std::filesystem::path cache, std::function<bool(const Progress&)> progress)
      : cache_(std::move(cache)), progress_(std::move(progress)) {}

  /// A module for each of the distinct `units`. Those that the cache lacks are compiled side by side. If
  /// there are any, the `likely` ones are begun too, for the next call to take or to stop.
  std::vector<Module> load(const std::vector<Unit>& units, const std::vector<Unit>& likely = {});

 private:
  /// Sorted by key, so that two runs take their locks in one order.
  using Entries = std::map<std::string, std::shared_ptr<CacheEntry>>;

  Entries entries_for(const std::vector<Unit>& units) const;

  std::filesystem::path cache_;
  std::function<bool(const Progress&)> progress_;
  Entries begun_;
};

}  // namespace mc::detail
