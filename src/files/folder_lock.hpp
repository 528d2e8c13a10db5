// Keeps two runs out of one folder. The system holds the lock, so it ends with its process, however that
// ends.
#pragma once

#include <filesystem>
#include <vector>

namespace mc::detail {

class FolderLock {
 public:
  /// Creates the folder. Throws InputError if another run has it.
  explicit FolderLock(const std::filesystem::path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  /// Removes the folders that it created, if they are empty.
  ~FolderLock();

  /// Throws the same InputError, and changes nothing.
  static void require_free(const std::filesystem::path& folder);

 private:
  std::filesystem::path file_;
  std::vector<std::filesystem::path> created_;
  int descriptor_ = -1;
};

}  // namespace mc::detail
