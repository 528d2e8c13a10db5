// Tells a column of categories from a column of numbers that something has spoilt.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include <manychain/table.hpp>

#include "data/numbers.hpp"

namespace mc::detail {

/// What the cells of a column were, missing ones aside.
struct CellCounts {
  std::size_t numbers = 0;
  std::size_t words = 0;
  std::size_t first_word_row = 0;
  std::string_view first_word;
};

/// The message for Column::problem; empty if the column, which has some words, is honest text.
std::string describe_stray_words(const Table& table, const Table::Column& column, const CellCounts& counts,
                                 NumberStyle style);

}  // namespace mc::detail
