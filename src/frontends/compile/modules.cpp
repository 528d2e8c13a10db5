// An entry of the cache holds a unit's source, its module, the manifest and the compiler's log.
#include "frontends/compile/modules.hpp"

#include <cxxabi.h>
#include <dlfcn.h>
#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <map>
#include <memory>
#include <random>
#include <thread>

#include "base/messages.hpp"
#include "base/pending_file.hpp"
#include "frontends/compile/cache_folder.hpp"
#include "frontends/compile/fingerprint.hpp"
#include "frontends/compile/process.hpp"

namespace mc::detail {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

constexpr int most_attempts = 3;

void replace_file(const fs::path& file, std::string_view bytes) {
  PendingFile pending(file);
  pending.write(bytes);
  pending.publish();
}

[[noreturn]] void throw_load_error(const std::string& message) {
  constexpr std::string_view marker = "undefined symbol: ";
  const std::size_t found = message.find(marker);
  if (found == std::string::npos) throw RunError("cannot load the compiled model: " + message);
  const std::string symbol = message.substr(found + marker.size());
  const std::unique_ptr<char, void (*)(void*)> readable(
      abi::__cxa_demangle(symbol.c_str(), nullptr, nullptr, nullptr), std::free);
  refuse(
      "the model uses {}, which is not defined; include its source, or name its library in "
      "MANYCHAIN_CXXFLAGS",
      readable ? readable.get() : symbol);
}

std::string key_of(const Unit& unit) { return hash_of(unit.toolchain.key() + '\0' + unit.source); }

}  // namespace

class CacheEntry {
 public:
  CacheEntry(Unit unit, const fs::path& folder) : unit_(std::move(unit)), folder_(folder), lock_(folder) {}

  bool try_lock() { return is_locked_ = is_locked_ || lock_.try_lock(); }
  bool is_compiling() const { return compiler_.has_value(); }
  const Module& module() const { return module_; }

  /// False if the entry is new, stale or damaged.
  bool load_cached() {
    std::optional<Manifest> manifest = Manifest::from_text(file_bytes(folder_ / "manifest").value_or(""));
    if (!manifest || manifest->changed_input()) return false;
    if (content_stamp(module_file(*manifest)) != manifest->module_hash) return false;
    load(std::move(*manifest));
    return true;
  }

  void start_compiler() {
    lock_.clear_entry();
    const std::string source = "unit" + unit_.toolchain.extension;
    replace_file(folder_ / source, unit_.source);
    // File times lag the clock by up to a tick. After this wait, an edit is dated after `started_`.
    started_ = std::chrono::system_clock::now();
    std::this_thread::sleep_for(20ms);
    compiler_.emplace(unit_.toolchain.invocation(source, work_name_ + ".so", work_name_ + ".d"), folder_,
                      log_file());
  }

  /// True once the module is loaded.
  bool poll() {
    if (!compiler_) return true;
    const std::optional<int> status = compiler_->status();
    if (!status) return false;
    compiler_.reset();

    const fs::path output = folder_ / (work_name_ + ".so");
    const std::string module_hash = content_stamp(output);
    if (*status != 0 || module_hash.empty())
      throw CompilerFailed(file_bytes(log_file()).value_or(""), log_file());
    Manifest manifest =
        Manifest::from_make_rule(file_bytes(folder_ / (work_name_ + ".d")).value_or(""), folder_);
    manifest.module_hash = module_hash;
    if (const auto edited = manifest.input_written_since(started_)) {
      if (++attempts_ == most_attempts)
        refuse("'{}' keeps changing while it is being compiled", edited->string());
      start_compiler();
      return false;
    }
    fs::rename(output, module_file(manifest));
    if (manifest.is_complete()) replace_file(folder_ / "manifest", manifest.text());
    load(std::move(manifest));
    return true;
  }

 private:
  fs::path log_file() const { return folder_ / "compiler.log"; }
  /// Named by its content, since dlopen hands back the old module for a name that it has seen.
  fs::path module_file(const Manifest& manifest) const { return folder_ / (manifest.module_hash + ".so"); }

  void load(Manifest manifest) {
    void* handle = ::dlopen(module_file(manifest).c_str(), RTLD_NOW | RTLD_LOCAL);
    void* entry = handle == nullptr ? nullptr : ::dlsym(handle, "manychain_entry");
    if (entry == nullptr) throw_load_error(::dlerror());
    module_ = {entry, std::move(manifest)};
  }

  Unit unit_;
  fs::path folder_;
  EntryLock lock_;
  bool is_locked_ = false;
  std::string work_name_ = fmt::format("work-{:08x}", std::random_device()());
  std::optional<Process> compiler_;  // after the lock, so that it ends first
  std::chrono::system_clock::time_point started_;
  int attempts_ = 0;
  Module module_;
};

ModuleLoader::Entries ModuleLoader::entries_for(const std::vector<Unit>& units) const {
  Entries entries;
  for (const Unit& unit : units) {
    const std::string key = key_of(unit);
    entries[key] = begun_.contains(key) ? begun_.at(key) : std::make_shared<CacheEntry>(unit, cache_ / key);
  }
  return entries;
}

std::vector<Module> ModuleLoader::load(const std::vector<Unit>& units, const std::vector<Unit>& likely) {
  const auto report = [&] {
    if (progress_ && !progress_({.phase = Phase::compile})) throw Cancelled();
  };
  const Entries entries = entries_for(units);
  if (likely.empty()) begun_.clear();
  std::vector<CacheEntry*> compiling;
  for (const auto& [key, entry] : entries) {
    for (auto waited = 0ms; !entry->try_lock(); waited += 10ms) {
      if (waited > 250ms) report();  // so long a wait means that another run is compiling it
      std::this_thread::sleep_for(10ms);
    }
    if (!entry->is_compiling() && entry->load_cached()) continue;
    report();
    if (!entry->is_compiling()) entry->start_compiler();
    compiling.push_back(entry.get());
  }
  for (const auto& [key, entry] : compiling.empty() ? Entries() : entries_for(likely)) {
    if (!entry->try_lock()) break;  // to take a later one would break the order
    if (!entry->is_compiling() && !entry->load_cached()) entry->start_compiler();
    begun_[key] = entry;
  }
  if (!compiling.empty()) prune_cache(cache_, cached_modules);

  while (!compiling.empty()) {
    std::this_thread::sleep_for(10ms);
    report();
    std::erase_if(compiling, [](CacheEntry* entry) { return entry->poll(); });
  }
  std::vector<Module> modules;
  modules.reserve(units.size());
  for (const Unit& unit : units) modules.push_back(entries.at(key_of(unit))->module());
  return modules;
}

}  // namespace mc::detail
