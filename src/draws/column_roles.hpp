// Tells the columns that describe a draw from the variables, which may have the same names.
#pragma once

#include <manychain/table.hpp>

namespace mc::detail {

/// Each is null where the table has none.
struct ColumnRoles {
  const Table::Column* chain = nullptr;
  const Table::Column* draw = nullptr;
  const Table::Column* divergent = nullptr;

  /// Stan writes one chain, and ends its own names in __. So in a file that `is_as_stan_wrote_it`, a plain
  /// name such as `chain` is the model's.
  ColumnRoles(const Table& table, bool is_as_stan_wrote_it);

  bool is_index(const Table::Column& column) const;
};

}  // namespace mc::detail
