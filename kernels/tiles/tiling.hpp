// What the host hands to the kernels that multiply a large design by many chains' coefficients at once.
#pragma once

#include <manychain/kernels/core/split.hpp>

namespace mc::detail {

/// One pass over the design, for some of a launch's columns. A block takes a chunk of rows for a tile of
/// chains. The chunks follow from the model alone and are added in order, so no bit depends on the device.
struct Tiling {
  static constexpr int tile_chains = 128, most_chains = 4 * tile_chains;
  /// The design lies in tiles of `height` rows (math/tile.hpp). It is padded to whole steps, and can be read
  /// a group of columns past its end.
  static constexpr int height = 16, step_rows = rows_of_a_step, column_group = 16;

  int chunks = 0;
  int chains = 0;  ///< from Launch::first_column on

  static MC_FN int padded(int columns) { return (columns + column_group - 1) / column_group * column_group; }
  MC_FN int tiles() const { return (chains + tile_chains - 1) / tile_chains; }
};

/// Its kernels take this ahead of the model's target. The first two arrays are in their precision.
struct ModelPass : Tiling {
  void* products = nullptr;  ///< for each chunk, the padded rows of the coefficients and of their gradient
  void* lanes = nullptr;     ///< for each chunk and chain, a vector and a workspace
  double* totals = nullptr;  ///< for each chunk, a row of priors and one of likelihoods
};

}  // namespace mc::detail
