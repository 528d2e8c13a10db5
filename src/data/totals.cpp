// Goes by the row's label, or else by how many columns it adds up.
#include "data/table_reader.hpp"

#include <algorithm>
#include <cmath>

#include "base/words.hpp"

namespace mc::detail {
namespace {

bool says_total(std::string_view cell) {
  return equal_ignoring_case(cell.substr(0, 5), "total") || equal_ignoring_case(cell, "grand total") ||
         equal_ignoring_case(cell, "sum");
}

}  // namespace

HoldsTotals judge_last_row(std::span<const Table::Column> columns, const Record& last) {
  // Sums of fewer rows, such as 1 + 2 = 3, come about by chance.
  constexpr std::size_t fewest_labelled_rows = 3, fewest_rows = 8;
  const std::size_t rows = columns.empty() ? 0 : columns.front().values.size();
  if (rows < fewest_labelled_rows) return HoldsTotals::no;
  std::size_t numbers = 0, sums = 0, nonzero_sums = 0, striking_sums = 0;
  for (const Table::Column& column : columns) {
    const double total = column.values.back();
    if (!std::isfinite(total)) continue;
    double sum = 0, largest = 0;
    for (const double value : std::span(column.values).first(rows - 1)) {
      if (!std::isnan(value)) {
        sum += value;
        largest = std::max(largest, std::abs(value));
      }
    }
    ++numbers;
    if (!(std::abs(total - sum) <= 1e-4 * std::abs(sum) + 1e-9 * largest) || std::isinf(sum)) continue;
    ++sums;
    nonzero_sums += total != 0 ? 1 : 0;
    striking_sums += std::abs(total) > largest ? 1 : 0;
  }
  if (nonzero_sums > 0 && std::ranges::any_of(last.cells, says_total)) return HoldsTotals::yes;
  if (rows < fewest_rows || striking_sums == 0) return HoldsTotals::no;
  return sums >= 2 && 2 * sums > numbers ? HoldsTotals::yes : HoldsTotals::perhaps;
}

}  // namespace mc::detail
