// Every draw of a run, on disk. The file only grows, so what a checkpoint counts on is never overwritten.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>

#include "archive/archive.hpp"

namespace mc::detail {

class Spool {
 public:
  explicit Spool(std::filesystem::path file) : file_(std::move(file)) {}
  Spool(const Spool&) = delete;
  Spool& operator=(const Spool&) = delete;
  ~Spool();

  /// The last numbers of a run are not `for_good`: if it is extended, they are written again with more.
  void append(std::span<const double> values, bool for_good);
  /// What is there stays in the file, but no longer counts.
  void start_again() { start_ = end_; }
  /// `first` counts numbers from the start.
  void read(std::int64_t first, std::span<double> values) const;
  /// Writing waits for the disk. Reading throws InputError unless the file has what it then had.
  void persist(Archive& archive);

 private:
  bool read_bytes(std::int64_t offset, std::span<char> bytes) const;
  [[noreturn]] void fail(const char* action) const;

  std::filesystem::path file_;
  int descriptor_ = -1;
  std::int64_t start_ = 0, end_ = 0;  ///< in bytes
  std::uint32_t checksum_ = 0;
  bool is_trimmed_ = false;
};

}  // namespace mc::detail
