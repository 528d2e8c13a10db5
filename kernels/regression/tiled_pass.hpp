// What the host hands to the kernels that evaluate a large regression for many chains at once.
#pragma once

#include <manychain/kernels/regression/rows.hpp>

namespace mc::detail {

/// One pass over the design, for some of a launch's columns. A block takes a chunk of rows for a tile of
/// chains. The chunks follow from the rows alone and are added in order, so no bit depends on the device.
struct TiledPass {
  static constexpr int tile_chains = 128, most_chains = 4 * tile_chains;
  /// The design is padded to a multiple of these rows, and can be read so many columns past its end.
  static constexpr int step_rows = 64, column_group = 16;
  /// Of `totals`: the log likelihood, and its derivatives in the family's parameters.
  static constexpr int total_rows = 3;

  RegressionRows rows;
  int chunk_rows = 0, chunks = 0;
  int chains = 0;  ///< from Launch::first_column on
  // Each has rows of `most_chains` numbers, the first two in the kernels' precision.
  void* coefficients = nullptr;  ///< a row for each padded column
  void* gradients = nullptr;     ///< the same, for each chunk
  double* totals = nullptr;      ///< for each chunk

  MC_FN int padded_columns() const { return (rows.columns + column_group - 1) / column_group * column_group; }
  MC_FN int tiles() const { return (chains + tile_chains - 1) / tile_chains; }
};

}  // namespace mc::detail
