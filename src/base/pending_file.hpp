// A file that appears under its name only when it is whole.
#pragma once

#include <filesystem>
#include <string_view>

namespace mc::detail {

/// Writes under a temporary name, which is removed unless it is published. Failures are RunError.
class PendingFile {
 public:
  explicit PendingFile(std::filesystem::path file);
  ~PendingFile();
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;

  void write(std::string_view bytes);
  /// Ends the writing and frees the descriptor, so that thousands of files can wait together.
  void close();
  /// For a library that writes by name.
  const std::filesystem::path& temporary() const { return temporary_; }
  /// Gives the file its name, in place of any that had it.
  void publish();
  /// The same, in a way that outlasts a loss of power.
  void publish_durably();

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path file_, temporary_;
  int descriptor_ = -1;
};

/// Whether a PendingFile would have this name.
bool is_pending_name(std::string_view name);

}  // namespace mc::detail
