// Where the table is in a text: its separator, its header, and the rows below.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <manychain/table.hpp>

#include "data/records.hpp"

namespace mc::detail {

struct Layout {
  Records body;                           ///< at the first row of data
  std::vector<std::string> names;         ///< empty where the header gives none
  std::size_t named_width = 0;            ///< up to the last name: every row needs this many cells
  std::vector<std::string_view> cells{};  ///< of the header, one for each name

  /// Whether it has the cells of a row.
  bool fits(const Record& record) const {
    return record.cells.size() >= named_width && record.extent() <= names.size();
  }
};

/// Whether cells can be told apart by it.
bool can_separate(char letter);

/// Blanks Excel's sep= line, and returns what it says.
std::optional<char> take_separator_line(std::string& content);

/// Blanks Excel's sep= line in `text`, and adds a notice if it skips a title.
Layout find_layout(Text& text, const TableFormat& format);

}  // namespace mc::detail
