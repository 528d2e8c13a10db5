// What the host hands to the kernels that evaluate a large regression for many chains at once.
#pragma once

#include <manychain/kernels/regression/rows.hpp>
#include <manychain/kernels/tiles/tiling.hpp>

namespace mc::detail {

struct TiledPass : Tiling {
  /// Of `totals`: the log likelihood, and its derivatives in the family's parameters.
  static constexpr int total_rows = 3;

  DesignRows rows;
  int chunk_rows = 0;
  // Each has rows of `most_chains` numbers, the first two in the kernels' precision.
  void* coefficients = nullptr;  ///< a row for each padded column
  void* gradients = nullptr;     ///< the same, for each chunk
  double* totals = nullptr;      ///< for each chunk

  MC_FN int padded_columns() const { return padded(rows.columns); }
};

}  // namespace mc::detail
