// The names of the precisions and the moves, and the settings that a user may fix by hand.
#pragma once

namespace mc {

enum class Precision { automatic, float32, float64 };

enum class Move {
  automatic,
  model,  ///< the model's own `sampler` or `propose`
  gibbs,
  perfect,          ///< independent exact draws
  reversible_jump,  ///< among models
#define MC_MOVE(name, Type) name,
#include <manychain/kernels/moves/list.hpp>
};

namespace detail {
/// Whether it is one of list.hpp, which need nothing of a model but its density.
constexpr bool is_listed(Move move) { return move > Move::reversible_jump; }
}  // namespace detail

/// The distribution of a proposal, before it is scaled and shaped.
enum class Steps { automatic, normal, student, uniform };

/// What is left at 0 is tuned in warm-up, or has the move's default. docs/moves.md says what each move takes.
struct MoveSettings {
  double step_size = 0;  ///< the proposal's scale, as a multiple of the fitted or given covariance's root
  Steps steps = Steps::automatic;
  double freedom = 0;  ///< of Student steps
  int tries = 0;       ///< of multiple-try
  int leapfrog_steps = 0;
  double bound = 0;  ///< of accept-reject: c h / p at the mode
  // Of Move::perfect.
  bool fill = false;   ///< Fill's algorithm, in place of coupling from the past
  int max_sweeps = 0;  ///< of one pass; a draw that needs more ends the run
};

}  // namespace mc
