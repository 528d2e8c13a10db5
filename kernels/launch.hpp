// What the host hands to a kernel. Plain structs, the same for both back ends and precisions.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include <manychain/kernels/moves/settings.hpp>
#include <manychain/kernels/qualifiers.hpp>

namespace mc::detail {

MC_FN std::int64_t padded_to_warps(std::int64_t chains) { return (chains + 31) / 32 * 32; }

/// Read-only numbers in the back end's memory, in both precisions.
struct Numbers {
  const double* wide = nullptr;
  const float* narrow = nullptr;

  template <class Real>
  MC_FN const Real* as() const {
    if constexpr (std::is_same_v<Real, float>) {
      return narrow;
    } else {
      return wide;
    }
  }
  MC_FN void skip(long count) { wide += count, narrow += count; }
};

/// Doubles in the back end's memory, with a column for each chain and the chain index fastest.
struct Grid {
  double* values = nullptr;
  std::int64_t stride = 0;

  MC_FN double* at(std::int64_t row, std::int64_t chain) const { return values + row * stride + chain; }
};

/// A model's sizes, and the rows of the state and the scratch memory that follow from them.
struct Shape {
  int dimension = 0;    ///< unconstrained coordinates
  int variables = 0;    ///< reported values
  int workspace = 0;    ///< lanes of scratch memory that one evaluation needs
  int parts = 0;        ///< of a composed sampler; 0 for a lone move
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
  // A composed sampler's totals: those of each part, and then its evaluations.
  enum PartRow { runs, acceptance, jump, part_rows };
  MC_FN int part_row(int part, PartRow row = runs) const {
    return acceptance_row() + total_rows + part * part_rows + row;
  }
  MC_FN int evaluations_row() const { return part_row(parts); }
  MC_FN int tally_row(int tally) const { return evaluations_row() + (parts > 0 ? 1 : 0) + tally; }
  MC_FN int state_rows() const { return tally_row(tallies); }
  MC_FN int counted_rows() const { return state_rows() - acceptance_row(); }

  /// What an evaluation touches again and again. A GPU keeps it in shared memory while it fits.
  MC_FN int hot_lanes() const { return 2 * dimension + workspace; }
  MC_FN int cold_lanes() const { return 4 * dimension + variables + block_lanes; }
};

/// The factor A in x = A z, where z has about unit covariance.
struct Metric {
  bool dense = false;
  int rank = 0;
  /// Laid out as metric.hpp says.
  Numbers entries;
};

struct Part;
struct Declaration;

/// What belongs to a rung, or to one part of its sampler. An untempered run has one rung.
struct Tuning {
  double power = 1;  ///< of the likelihood
  Metric metric;
  double step_size = 1;
  float mean_steps = 1;          ///< trajectory time over step size, before jitter
  bool climbing = false;         ///< exactly mean_steps steps, and each chain scales the step size at random
  bool has_fixed_steps = false;  ///< exactly mean_steps steps, whose size is jittered a little
  bool is_whitened = false;  ///< the metric is fitted, so a step's size is an angle (moves/hamiltonian.hpp)
  Steps steps = Steps::normal;
  double freedom = 0;

  // Of a part. Its metric is that of its block.
  Move move = Move::automatic;
  Metric inverse;
  Numbers center;
  double log_constant = 0;  ///< the log density of the proposal at its peak
  double log_bound = 0;
  int tries = 1;
  bool walks = false;      ///< a random walk stands in for the move
  bool retailors = false;  ///< the mode moves with the other blocks, so each chain finds its own
  bool is_discrete = false;
  bool with_gradient = false;  ///< of a rung too: its one part keeps the gradient from sweep to sweep

  // Of a rung whose sampler is composed.
  const Part* parts = nullptr;
  std::uint64_t skipped = 0;  ///< a bit for each part that is held still
  Grid destination;           ///< as in sampler/sweep.hpp
};

/// The coordinates that a part moves.
struct PlacedBlock {
  const int* coordinates = nullptr;
  int size = 0;
  int groups = 1;  ///< of equal size, each with one declaration, moved in turn
  /// Cut down to the block, and followed by those whose bounds depend on it.
  const Declaration* declarations = nullptr;
  int declaration_count = 0;
};

struct Part {
  Tuning tuning;
  PlacedBlock block;
};

/// Which draws are stored: every `thin`th of the first `chains` chains.
struct Keep {
  double* values = nullptr;  ///< at (stored draw * variables + variable) * chains + chain
  std::int64_t chains = 0;
  std::int64_t thin = 1;
  std::int64_t first = 0;  ///< the stored draw that `values` starts with
};

/// What the first rung writes. Each part is left out where its pointer is null.
struct Recording {
  Grid variables{};  ///< at the end of the launch
  Grid trace{};      ///< the last proposal, and then its momentum
  /// The sums of each variable less `center`, then of the squares, then of the fourth powers.
  Grid sums{};
  const double* center = nullptr;
  std::int64_t first_draw = 0;
  Keep keep{};
  double* statistics = nullptr;  ///< laid out as Keep::values, with the rows of record.hpp
};

/// An approximation of the prior to draw from, as tempering/prior_draw.hpp reads it.
struct PriorTable {
  const double* entries = nullptr;
  int nodes = 0;
};

struct Launch {
  Shape shape;
  std::uint64_t seed = 0;
  std::int64_t first_iteration = 0;
  int iterations = 0;
  Grid state;
  Recording recording;

  /// Each rung has `chains` columns of the state, padded to whole warps. The first is the coldest.
  std::int64_t chains = 0;
  std::int64_t first_chain = 0;  ///< the number of the first of them in the whole run
  int rung_count = 1;
  const Tuning* rungs = nullptr;
  bool tempers_prior = false;
  /// The iterations lie between two changes of rung. They start by renewing the gradient and by a
  /// draw from `prior` at the power 0, and only the last is recorded.
  bool is_scan = false;
  PriorTable prior;
  /// If set, each chain's own power, and then a factor on its step size that is 0 while it rests.
  Grid heats;
  /// The chains are too few to fill a GPU, and their model has the rows to make up for it.
  bool splits_rows = false;

  MC_FN std::int64_t rung_stride() const { return padded_to_warps(chains); }

  // Set by the CUDA back end.
  void* scratch = nullptr;
  bool hot_is_shared = false;
  std::int64_t first_column = 0;
};

using CpuEntry = void (*)(const Launch&, const void* target, std::int64_t first_column, void* scratch);

struct Kernel {
  CpuEntry cpu = nullptr;      ///< runs `width` chains
  const void* cuda = nullptr;  ///< a __global__ function of (Launch, Target)
  int width = 0;               ///< chains that share a vector register or a warp
  int real_bytes = 0;
  const void* cuda_split = nullptr;  ///< as `cuda`, with a block for each chain (cuda/split.cuh)
};

/// One model, move, precision and back end.
struct Kernels {
  Kernel evaluate;  ///< fills in the state's densities, and its gradient if the move uses one
  Kernel advance;
};

}  // namespace mc::detail
