// What the host hands to a kernel. Plain structs, the same for both back ends and precisions.
#pragma once

#include <cstdint>

#include <manychain/kernels/core/shape.hpp>
#include <manychain/kernels/moves/tuning.hpp>

namespace mc::detail {

struct Declaration;

/// The coordinates that a part moves.
struct PlacedBlock {
  const int* coordinates = nullptr;
  int size = 0;
  int groups = 1;  ///< of equal size, each with one declaration, moved in turn
  /// Cut down to the block, and followed by those whose bounds depend on it.
  const Declaration* declarations = nullptr;
  int declaration_count = 0;
  bool is_discrete = false;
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

/// Coordinates that the verdict tests as they are. Each gives three variables: all the coordinates, then
/// their gradients, and then each gradient times its coordinate less its center.
struct Watch {
  static constexpr int variables_of_each = 3;
  const int* coordinates = nullptr;
  int count = 0;
  Grid sums{};  ///< with `center`, as in Recording
  const double* center = nullptr;
};

/// What the coldest rung writes. Each part is left out where its pointer is null.
struct Recording {
  Grid variables{};  ///< at the end of the launch
  Grid trace{};      ///< the last proposal, and then its momentum
  /// The sums of each variable less `center`, then of the squares, then of the fourth powers.
  Grid sums{};
  const double* center = nullptr;
  std::int64_t first_draw = 0;
  Keep keep{};
  double* statistics = nullptr;  ///< laid out as Keep::values, with the rows of record.hpp
  bool counts_parts = false;     ///< each part's totals are wanted, on every rung
  Watch watch{};
  /// If set, a variable whose period is not 0 is recorded within half of it from its center.
  const double* periods = nullptr;
};

/// How a launch departs from the sampler as it is tuned.
struct Steering {
  std::uint64_t held_parts = 0;  ///< a bit for each part that does not run
  /// If set, each part goes there, and counts the log density with which it would have in place of its jump.
  Grid destination{};
  /// If set, each chain's own inverse temperature, and then a factor on its step size that is 0 while it
  /// rests.
  Grid heats{};
};

/// Which of a chain's hot lanes a GPU keeps in shared memory.
struct SharedLanes {
  bool vectors = false, workspace = false;  ///< the first are the proposal and its gradient

  MC_FN int count(const Shape& shape) const {
    return (vectors ? 2 * shape.dimension : 0) + (workspace ? shape.workspace : 0);
  }
};

/// For a launch of a trajectory move that may have to stop in the middle of an iteration (pause.hpp).
struct Pause {
  static constexpr int record_numbers = 48;

  bool is_allowed = false;
  // Set by the CUDA back end, under a watchdog.
  bool resumes = false;
  int evaluations = 0;       ///< after so many a thread pauses
  double* memory = nullptr;  ///< Launch::pause_numbers() for each thread
  int* has_paused = nullptr;
};

struct Launch {
  Shape shape;
  std::uint64_t seed = 0;
  std::int64_t first_iteration = 0;
  int iterations = 0;
  Grid state;
  Recording recording;
  Steering steering;
  std::int64_t chains = 0;       ///< of each rung
  std::int64_t first_chain = 0;  ///< the number of the first of them in the whole run

  /// Rung 0 is the hottest. An untempered run has one.
  int rung_count = 1;
  const double* inverse_temperatures = nullptr;
  const Part* parts = nullptr;  ///< those of each rung in turn
  bool tempers_prior = false;
  float likelihood_offset = 0;  ///< as in Heat
  bool keeps_gradient = false;  ///< the state's gradient stays up to date from one iteration to the next
  /// The iterations lie between two changes of rung. They start by renewing the gradient and by a
  /// draw from `prior` at an inverse temperature of 0, and only the last is recorded.
  bool is_cycle = false;
  PriorTable prior;
  /// If it has threads, a GPU gives each chain a block of so many.
  SplitShape split;
  Pause pause;

  // Set by the CUDA back end.
  void* scratch = nullptr;
  SharedLanes shared;
  std::int64_t first_column = 0;

  MC_FN std::int64_t rung_stride() const { return padded_to_warps(chains); }
  MC_FN int pause_numbers() const {
    return Pause::record_numbers + (shared.vectors ? 2 * shape.dimension : 0);
  }
};

/// Each rung has its own run of the state's columns. They lie from the coldest on, so that the reported
/// chains are the first columns with or without tempering. The function is its own inverse.
MC_FN int place_of(int rung, int rung_count) { return rung_count - 1 - rung; }

/// A model's density and variables as plain functions of vectors of `width` chains, for the CPU samplers that
/// the library holds. In `lanes` an evaluation takes the inverse temperature, and leaves the prior and the
/// likelihood.
struct CpuDensity {
  void (*evaluate[3])(const void* target, void* position, void* gradient, void* workspace, void* lanes,
                      bool includes_prior, float likelihood_offset) = {};  ///< for each Want
  void (*report)(const void* target, void* position, void* variables, void* workspace) = nullptr;
  int width = 0;
};

struct Kernel {
  /// Runs `width` chains.
  void (*cpu)(const Launch&, const void* target, const CpuDensity&, std::int64_t first_column,
              void* scratch) = nullptr;
  const void* cuda = nullptr;  ///< a __global__ function of (Launch, Target)
  int width = 0;               ///< chains that share a vector register or a warp
  int real_bytes = 0;
  const void* cuda_split = nullptr;  ///< as `cuda`, with a block for each chain (cuda/split_kernel.cuh)
  CpuDensity density{};              ///< where `cpu` does not have the model compiled in
};

/// The __global__ functions of one pass over a design in tiles, as kernels/tiles has them.
struct TiledKernels {
  const void *copy_coefficients = nullptr, *evaluate_chunks = nullptr, *add_chunks = nullptr;
  Kernel report{};
};

/// One model, sampler, precision and back end.
struct Kernels {
  Kernel evaluate;  ///< fills in the state's densities, and its gradient if the sampler needs one
  Kernel advance;
  TiledKernels tiled{};  ///< of a user's model
};

}  // namespace mc::detail
