// A column of numbers that is used as categories, whose levels then follow the file's spelling.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "data/layout.hpp"
#include "data/numbers.hpp"

namespace mc::detail {

/// Where a column's cells are. Reading them again for the few that become categories keeps the reader fast.
struct ColumnText {
  std::shared_ptr<const Text> text;
  std::shared_ptr<const Layout> layout;  ///< it views the text
  std::size_t index = 0;
  NumberStyle style;
};

struct Codes {
  std::vector<std::string> levels;  ///< in numerical order
  std::vector<double> values;       ///< an index into `levels`, or NaN where missing
  bool share_numbers = false;       ///< as 1.1 and 1.10 do, so the numbers alone would join two levels
  std::string notice;               ///< if 1 and 1.0 were joined
};

/// `numbers` are the column's values.
Codes read_codes(const ColumnText& column, std::span<const double> numbers, std::string_view name);

/// Whether a level is a long code that was rounded when it was saved, as in a spreadsheet's 1.23457E+17.
bool has_lost_digits(std::string_view level);

}  // namespace mc::detail
