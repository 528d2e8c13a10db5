// The sizes past which a data file is refused. docs/data.md lists them.
#pragma once

#include <cstddef>

namespace mc::detail {

constexpr std::size_t max_text_bytes = std::size_t{2} << 30U;
constexpr std::size_t max_table_columns = 100'000;
constexpr std::size_t max_table_cells = 500'000'000;
constexpr std::size_t max_json_depth = 32;

}  // namespace mc::detail
