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
#include "support/refusal.hpp"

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

}  // namespace mc::test
