// The layout of a chain's state and of its scratch memory.
#pragma once

#include <manychain/kernels/core/qualifiers.hpp>

namespace mc::detail {

/// A model's sizes, and the rows of the state and the scratch memory that follow from them.
struct Shape {
  int dimension = 0;    ///< unconstrained coordinates
  int variables = 0;    ///< reported values
  int workspace = 0;    ///< lanes of scratch memory that one evaluation needs
  int parts = 0;        ///< of the sampler
  int block_lanes = 0;  ///< for the vectors of its largest block
  int tallies = 0;      ///< totals that the move keeps for itself

  // The state starts with the position.
  MC_FN int gradient_row() const { return dimension; }
  MC_FN int prior_row() const { return 2 * dimension; }
  MC_FN int likelihood_row() const { return prior_row() + 1; }
  /// Under tempering, 1 for a replica that has been on the hottest rung since it was last on the coldest.
  MC_FN int heading_row() const { return prior_row() + 2; }
  // Running totals, until the host clears them.
  static constexpr int total_rows = 4;
  MC_FN int acceptance_row() const { return prior_row() + 3; }
  MC_FN int divergence_row() const { return acceptance_row() + 1; }
  MC_FN int nan_row() const { return acceptance_row() + 2; }
  MC_FN int prior_draw_row() const { return acceptance_row() + 3; }
  // Then those of each part, and the chain's count of its evaluations.
  enum PartRow { runs, acceptance, jump, part_rows };
  MC_FN int part_row(int part, PartRow row = runs) const {
    return acceptance_row() + total_rows + part * part_rows + row;
  }
  MC_FN int evaluations_row() const { return part_row(parts); }
  MC_FN int tally_row(int tally) const { return evaluations_row() + 1 + tally; }
  MC_FN int state_rows() const { return tally_row(tallies); }
  MC_FN int counted_rows() const { return state_rows() - acceptance_row(); }

  /// What an evaluation touches again and again. A GPU keeps it in shared memory while it fits.
  MC_FN int hot_lanes() const { return 2 * dimension + workspace; }
  MC_FN int cold_lanes() const { return 4 * dimension + variables + block_lanes; }
};

}  // namespace mc::detail
