// What the host hands to the kernels of staged evaluation.
#pragma once

#include <cstdint>

#include <manychain/kernels/core/grid.hpp>
#include <manychain/kernels/core/shape.hpp>

namespace mc::detail {

/// What lasts from one tick to the next. Each part has a column for every column of the state.
struct StagedState {
  /// What a chain waits for, as bits.
  enum Need : std::uint8_t { evaluation = 1, variables_of_state = 2 };
  /// Lanes for a chain's place in its launch, before those of its vectors.
  static constexpr int progress_lanes = 48;

  Grid points;     ///< laid out as a state: the proposals go out, and their densities come back
  Grid variables;  ///< of the state as the last tick left it
  double* memory = nullptr;
  std::uint8_t* needs = nullptr;
  bool is_first = true;

  static MC_FN std::int64_t lanes(const Shape& shape) {
    return std::int64_t{progress_lanes} + 2L * shape.dimension + shape.cold_lanes();
  }
};

/// A batched likelihood's arrays, with a row for each replica and no padding. The model's kernel takes this
/// ahead of its target.
struct BatchView {
  enum class Task {
    constrain,  ///< writes the parameters at the state's positions
    complete,   ///< fills in the state's densities, with the likelihood's results if there are any
    report      ///< writes Recording::variables
  };

  Task task = Task::report;
  int parameters = 0;
  double *positions = nullptr, *log_likelihoods = nullptr, *gradients = nullptr;
  bool wants_gradient = false;  ///< of the state
  double *log_priors = nullptr, *prior_gradients = nullptr;
};

}  // namespace mc::detail
