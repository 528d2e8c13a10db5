// Tells a spreadsheet's last row of totals from an observation.
#pragma once

#include <span>

#include <manychain/table.hpp>

#include "data/records.hpp"

namespace mc::detail {

enum class Totals { no, perhaps, yes };

/// `last` has the cells of the last row, or none if they were all numbers.
Totals judge_last_row(std::span<const Table::Column> columns, const Record& last);

}  // namespace mc::detail
