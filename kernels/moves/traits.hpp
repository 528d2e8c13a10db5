// What a move tells the host about itself, so that warm-up can tune one that it has never heard of.
#pragma once

namespace mc::detail {

struct MoveTraits {
  /// What the reference's center and the metric are fitted to.
  enum class Reference {
    spread,   ///< the pilots' covariance; the center is not used
    moments,  ///< their mean and covariance
    mode,     ///< the mode, and the inverse negative Hessian there
    prior,    ///< the mean and covariance of a normal prior
    ensemble  ///< as `moments`, and it also takes some of their draws
  };
  /// What the step size is tuned for.
  enum class Goal {
    nothing,
    acceptance,
    jump  ///< Outcome::jump
  };
  /// The members of MoveSettings that it takes, beside the step size.
  enum Setting { steps = 1, tries = 2, leapfrog_steps = 4, bound = 8 };

  bool uses_gradient = false;  ///< it reads the chain's gradient, and keeps it up to date
  /// It takes Tuning::trajectory, and leaves its last point and momentum in the chain for warm-up to see.
  bool has_trajectory = false;
  /// Each chain finds its trajectory's length, and TrajectoryLength::mean_steps is the most.
  bool ends_itself = false;
  Reference reference = Reference::spread;
  /// It proposes without regard to the present point. So it needs heavy tails, and a random walk
  /// stands in for it until the reference is fitted.
  bool is_independent = false;
  Goal goal = Goal::acceptance;
  double goal_in_one = 0, goal_in_many = 0;  ///< dimensions
  /// The best step for a normal of d dimensions is about first_step * d^-decay.
  double first_step = 1, decay = 0;
  double largest_step = 1e3;
  double degrees_of_freedom = 0;  ///< of its default Student steps; 0 for normal ones
  int settings = 0;
  /// Chain::scratch has this many vectors of the block's size, and this many numbers more.
  int scratch_vectors = 0, scratch_numbers = 0;
  /// What to tell the user if it rejects, where it should not.
  const char* if_it_rejects = nullptr;
  /// It has kernels of its own in the library.
  bool is_common = false;

  /// Whether it can run on a SplitChain, with normal steps.
  constexpr bool may_split() const { return is_common || has_trajectory; }
};

/// Whether it ever needs a gradient without the density.
template <class M>
inline constexpr bool asks_for_gradients = M::traits.has_trajectory && !M::traits.ends_itself;

template <class M>
inline constexpr bool needs_gradient =
    M::traits.uses_gradient || M::traits.reference == MoveTraits::Reference::mode;

}  // namespace mc::detail
