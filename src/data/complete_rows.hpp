// The rows of a table in which no column that is used misses a value.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace mc::detail {

struct UsedColumn {
  std::string_view name;
  std::span<const double> values;
};

struct CompleteRows {
  std::vector<std::size_t> rows;
  std::string notice;  ///< empty if none was dropped
};

/// Each column has `rows` values. Throws InputError if no row is left.
CompleteRows complete_rows(std::size_t rows, std::span<const UsedColumn> columns);

}  // namespace mc::detail
