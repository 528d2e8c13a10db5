// Saves a grid of cells in a random combination of the forms that docs/data.md accepts.
#pragma once

#include <string>
#include <vector>

#include "data/gzipped.hpp"
#include "properties/generators.hpp"

namespace mc::test {

/// The header, and then the rows. All text is within Latin-1.
using Cells = std::vector<std::vector<std::string>>;

inline std::string replaced(std::string_view text, char old, std::string_view anew) {
  std::string result;
  for (const char letter : text) result += letter == old ? anew : std::string_view(&letter, 1);
  return result;
}

/// With any line ends, encoding and compression.
inline std::string any_bytes_for(const std::string& text) {
  const std::string ended = replaced(text, '\n', one_of({"\n", "\r\n", "\r"}));
  const std::string encoding = one_of({"UTF-8", "marked UTF-8", "Windows-1252", "UTF-16LE", "UTF-16BE"});
  RC_LOG() << encoding << ":\n" << text << '\n';
  std::string bytes = encoding == "UTF-16LE" ? "\xFF\xFE" : encoding == "UTF-16BE" ? "\xFE\xFF" : "";
  for (std::size_t at = 0; at < ended.size(); ++at) {
    const char letter = ended[at] == '\xC3' ? static_cast<char>(ended[++at] + 0x40) : ended[at];
    if (encoding == "UTF-16BE") bytes += '\0';
    bytes += letter;
    if (encoding == "UTF-16LE") bytes += '\0';
  }
  if (encoding.ends_with("UTF-8")) bytes = (encoding == "UTF-8" ? "" : "\xEF\xBB\xBF") + ended;
  return one_time_in(4) ? gzipped(bytes) : bytes;
}

class Dialect {
 public:
  std::string text_of(Cells cells) const {
    const std::size_t width = cells.front().size();
    const bool has_row_names = one_time_in(4);
    const int first_name = from_to(0, 1);
    for (std::size_t row = 0; has_row_names && row < cells.size(); ++row) {
      cells[row].insert(cells[row].begin(), row == 0 ? "" : std::to_string(row - 1 + first_name));
    }
    for (int empty = separator_ == ' ' || !one_time_in(3) ? 0 : from_to(1, 3); empty > 0; --empty) {
      const int place = from_to(0, static_cast<int>(cells.front().size()));
      for (auto& row : cells) row.insert(row.begin() + place, "");
    }
    // A spreadsheet fills every line up to the table's width.
    const std::string filling(separator_ != ' ' && one_time_in(2) ? cells.front().size() - 1 : 0, separator_);
    std::string text = separator_ != ' ' && one_time_in(5) ? std::string("sep=") + separator_ + "\n" : "";
    if (one_time_in(3)) text += title(filling, width);
    const bool has_gaps = one_time_in(3);
    for (const auto& row : cells) {
      while (has_gaps && one_time_in(4)) text += filling + "\n";
      for (const std::string& cell : row) text += written(cell) + separator_;
      text.back() = '\n';
    }
    if (one_time_in(4)) text.pop_back();
    return text;
  }

  char decimal() const { return decimal_; }

 private:
  std::string title(const std::string& filling, std::size_t width) const {
    const std::string words =
        one_of({"Results", "A survey of towns", "Table 2", "Trial 7, second wave; final"});
    // Only an empty line tells a title from the header, if it splits into as many cells.
    const std::size_t cells = filling.empty() ? 1 + std::count(words.begin(), words.end(), separator_) : 1;
    const bool has_gap = width == 1 || cells == width || cells == width + 1 || one_time_in(2);
    return (filling.empty() ? words : written(words) + filling) + "\n" + (has_gap ? filling + "\n" : "");
  }

  std::string written(std::string cell) const {
    if (cell.find_first_not_of("-.0123456789") == std::string::npos)
      cell = replaced(cell, '.', {&decimal_, 1});
    const bool needs_quotes = cell.find_first_of(std::string{separator_, '"'}) != std::string::npos ||
                              (cell.empty() && separator_ == ' ');
    if (needs_quotes || quotes_all_) cell = '"' + replaced(cell, '"', "\"\"") + '"';
    return is_padded_ ? one_of({" ", "", "  "}) + cell + one_of({"", " "}) : cell;
  }

  char separator_ = one_of({",", ";", "\t", " "}).front();
  char decimal_ = one_time_in(3) ? ',' : '.';
  bool quotes_all_ = one_time_in(4), is_padded_ = one_time_in(4);
};

}  // namespace mc::test
