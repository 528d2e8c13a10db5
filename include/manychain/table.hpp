// A table of named columns, read from delimited text.
#pragma once

#include <filesystem>
#include <string>

namespace mc {

struct TableFormat {};

class Table {
 public:
  /// The file's name, for messages and run.json.
  const std::string& source() const { return source_; }

 private:
  std::string source_;
};

/// "-" is standard input.
Table read_table(const std::filesystem::path& file, const TableFormat& format = {});

}  // namespace mc
