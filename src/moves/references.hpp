// The normals that proposals are built on, where they do not come from the pilots' moments.
#pragma once

#include <optional>

#include "moves/points.hpp"

namespace mc::detail {

/// x = center + A z
struct Reference {
  Vector center;
  Preconditioner metric;
};

/// The mode, and the inverse negative Hessian there, by Newton's method from a reference near them.
Reference tailor(const Conditional& density, Reference start);

/// The mean and covariance of the prior, or nothing if that is not normal. `scales` are any rough ones.
std::optional<Reference> normal_prior(const Conditional& density, const Vector& scales);

/// What a sample of the weights p / q of an independence proposal shows.
struct WeightSample {
  double log_upper_quartile = 0;  ///< relative to the weight at the center
  double tail_index = 0;          ///< Pareto's k, of the largest
  bool grow_outwards = false;     ///< the largest lie in the proposal's tails
};
/// `freedom` is 0 for a normal proposal.
WeightSample weigh(const Conditional& density, const Reference& reference, double size, double freedom);

}  // namespace mc::detail
