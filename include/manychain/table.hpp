// A table of named columns, read from delimited text or built in memory.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mc {

namespace detail {
class TableReader;
struct ColumnText;
struct Kept;
}  // namespace detail

/// How a file is written. What is left out is worked out from the file's content.
struct TableFormat {
  std::optional<char> separator{};        ///< a space stands for any run of spaces and tabs
  std::optional<char> decimal{};          ///< '.' or ','
  std::optional<std::string> encoding{};  ///< any name that iconv knows, such as "windows-1251"
  std::optional<int> header_line{};       ///< counted from 1; the lines above it are skipped
};

class Table {
 public:
  struct Column {
    enum class Kind { numeric, logical, text };
    std::string name;
    Kind kind = Kind::numeric;
    std::vector<double> values;       ///< NaN where missing; unless numeric, an index into `levels`
    std::vector<std::string> levels;  ///< sorted, so that false comes before true
    bool holds_row_names = false;     ///< the unnamed first column that R and pandas write
    /// Why a text column looks like numbers gone wrong. It is an error to use it, but as a factor.
    std::string problem;
    /// For the library: how a file spelt these numbers, which matters if they are used as categories.
    std::shared_ptr<const detail::ColumnText> text{};
  };

  /// Adds a column of numbers, in which NaN is a missing value.
  Table& add(const std::string& name, std::vector<double> values);
  /// Adds a column of text, in which an empty string is a missing value.
  Table& add(const std::string& name, const std::vector<std::string>& values);
  /// Without this, two texts in braces would also pass for a range of numbers.
  template <std::same_as<const char*> Text>
  Table& add(const std::string& name, std::initializer_list<Text> values) {
    return add(name, std::vector<std::string>(values.begin(), values.end()));
  }
  /// And without this, zeros would pass for null texts.
  Table& add(const std::string& name, std::initializer_list<double> values) {
    return add(name, std::vector<double>(values));
  }

  std::size_t rows() const { return columns_.empty() ? 0 : columns_.front().values.size(); }
  const std::vector<Column>& columns() const { return columns_; }
  std::vector<std::string> names() const;
  /// The name may be in another letter case, if only one column matches. Throws InputError otherwise.
  const Column& column(std::string_view name) const;
  /// Names a row, counted from 0, for a message: "row 3 (line 4) of data.csv".
  std::string locate(std::size_t row) const;
  /// What the reader assumed or skipped, for the user to see.
  const std::vector<std::string>& notices() const { return notices_; }
  /// The file's name, for messages and run.json; empty if there was no file.
  const std::string& source() const { return source_; }

 private:
  friend class detail::TableReader;
  friend struct detail::Kept;
  Table& append(Column column);

  std::vector<Column> columns_;
  std::vector<std::uint32_t> line_of_row_;
  std::vector<std::string> notices_;
  std::string source_;
};

/// "-" is standard input.
Table read_table(const std::filesystem::path& file, const TableFormat& format = {});

}  // namespace mc
