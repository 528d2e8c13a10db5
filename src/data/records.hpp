// Splits delimited text into records of cells, without copying it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "data/text.hpp"

namespace mc::detail {

/// As a separator: each line is one cell.
constexpr char no_separator = '\n';

struct Record {
  std::vector<std::string_view> cells;  ///< without padding and outer quotes
  std::uint32_t line = 0;               ///< where it starts, from 1
  bool follows_gap = false;             ///< an empty row came just before it
  bool starts_quoted = false;

  /// The number of cells up to the last one that is not empty.
  std::size_t extent() const;
  bool is_comment() const { return !starts_quoted && cells.front().starts_with('#'); }
};

/// A position in the text. A copy reads the same records again.
class Records {
 public:
  /// In a run's own files the padding inside quotes counts, and rows may be wider.
  enum class Writer { anyone, run };

  Records(const Text& text, char separator, Writer writer = Writer::anyone)
      : text_(&text), rest_(text.content), separator_(separator), writer_(writer) {}

  /// Reads the next record that is not wholly empty. False at the end of the text.
  bool next(Record& record);
  /// Reads the next line if it is just a plain number for each of `numbers`, and returns its line number.
  /// Otherwise it returns 0 and stays where it is.
  std::uint32_t next_numbers(std::span<double> numbers);
  char separator() const { return separator_; }

 private:
  void read_line(Record& record);
  bool read_quoted(std::string_view& cell);
  std::string_view read_plain();
  void skip_padding();
  bool ends_cell(char letter) const {
    return letter == separator_ || letter == '\n' || (separator_ == ' ' && letter == '\t');
  }

  const Text* text_;
  std::string_view rest_;
  char separator_;
  Writer writer_;
  std::uint32_t line_ = 1;
};

/// The text of a cell, with doubled quotes made single, accents joined, and each run of white space one
/// space. Two labels that look alike are then one level, and a name fits on one line.
std::string cell_text(std::string_view cell);

}  // namespace mc::detail
