// Drops incomplete rows, and counts them by column.
#include "data/complete_rows.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/messages.hpp"
#include "base/words.hpp"

namespace mc::detail {

CompleteRows complete_rows(std::size_t rows, std::span<const UsedColumn> columns) {
  std::vector<bool> is_incomplete(rows);
  std::vector<std::string> culprits;
  for (const UsedColumn& column : columns) {
    std::size_t missing = 0;
    for (std::size_t row = 0; row < rows; ++row) {
      if (std::isnan(column.values[row])) {
        is_incomplete[row] = true;
        ++missing;
      }
    }
    if (missing == rows) refuse("Column {} has no values.", in_quotes(column.name));
    if (missing > 0) culprits.push_back(fmt::format("{} in {}", missing, in_quotes(column.name)));
  }
  CompleteRows complete;
  for (std::size_t row = 0; row < rows; ++row) {
    if (!is_incomplete[row]) complete.rows.push_back(row);
  }
  const std::string list = fmt::to_string(fmt::join(culprits, ", "));
  if (complete.rows.empty()) refuse("Every row has a missing value ({}). Use fewer of those columns.", list);
  if (complete.rows.size() < rows) {
    complete.notice = fmt::format("Dropped {} of {} rows for missing values ({}).",
                                  rows - complete.rows.size(), rows, list);
  }
  return complete;
}

}  // namespace mc::detail
