// Files that last as long as a test needs them, and a matcher for refusals.
#pragma once

#include <gmock/gmock.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

#include <manychain/error.hpp>
#include <manychain/table.hpp>

namespace mc::test {

class ScratchFile {
 public:
  explicit ScratchFile(std::string_view bytes) { std::ofstream(path_, std::ios::binary) << bytes; }
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile() { std::filesystem::remove(path_); }

  const std::filesystem::path& path() const { return path_; }

 private:
  static inline int count_ = 0;
  std::filesystem::path path_ = std::filesystem::temp_directory_path() /
                                ("manychain_" + std::to_string(getpid()) + "_" + std::to_string(++count_));
};

inline Table table_of(std::string_view bytes, const TableFormat& format = {}) {
  return read_table(ScratchFile(bytes).path(), format);
}

/// The message of the InputError that `action` throws.
template <class Action>
std::string refusal(Action action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(accepted)";
}

}  // namespace mc::test
