// Where compiled modules are kept: a folder for each, with a lock.
#pragma once

#include <cstddef>
#include <filesystem>

namespace mc::detail {

/// $XDG_CACHE_HOME/manychain, else ~/.cache/manychain, else a private temporary folder. It exists.
std::filesystem::path cache_folder();

/// The sole right to read and change an entry, among all processes.
class EntryLock {
 public:
  explicit EntryLock(std::filesystem::path entry) : entry_(std::move(entry)) {}
  ~EntryLock();
  EntryLock(const EntryLock&) = delete;
  EntryLock& operator=(const EntryLock&) = delete;

  /// Creates the entry if need be, and marks it as used. False while another holds it.
  bool try_lock();
  /// Removes all that the locked entry holds, but for the lock.
  void clear_entry() const;

 private:
  std::filesystem::path entry_;
  int descriptor_ = -1;
  bool enforced_ = false;
};

inline constexpr std::size_t cached_modules = 200;

/// Removes all but the `keep` entries that were used last, unless they are in use.
void prune_cache(const std::filesystem::path& cache, std::size_t keep);

}  // namespace mc::detail
