// The sizes past which a data file is refused. docs/data.md lists them.
#pragma once

#include <cstddef>

namespace mc::detail {

constexpr std::size_t max_text_bytes = std::size_t{2} << 30U;
/// Past so much text, a gzip file may hold at most `max_gzip_ratio` times its own size.
constexpr std::size_t free_gzip_bytes = std::size_t{128} << 20U;
constexpr std::size_t max_gzip_ratio = 200;
/// These two also bound the members and the numbers of a JSON file.
constexpr std::size_t max_table_columns = 100'000;
constexpr std::size_t max_table_cells = 500'000'000;
/// A run's draws.csv has a column for each group of a regression.
constexpr std::size_t max_run_columns = 2'000'000;
/// Of JSON and CBOR.
constexpr std::size_t max_nesting = 32;

}  // namespace mc::detail
