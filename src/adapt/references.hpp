// The normals that proposals are built on, and how each kind is found.
#pragma once

#include <optional>

#include "adapt/points.hpp"

namespace mc::detail {

/// x = center + A z
struct Reference {
  Vector center;
  Preconditioner metric;
  Matrix ensemble{};  ///< draws that it was fitted to, if the move takes them
};

/// Rows of standard normal or Student steps, from a stream that no chain has.
Matrix standard_steps(std::uint64_t seed, Eigen::Index count, int size, double degrees_of_freedom = 0);

/// Enough to span a block of this size evenly.
inline int ensemble_size(int size) { return std::max(512, 8 * size); }

/// The mode, and the inverse negative Hessian there, by Newton's method from a reference near them.
Reference tailor(const Conditional& density, Reference start);

/// The mean and covariance of the prior, or nothing if that is not normal. `scales` are any rough ones.
std::optional<Reference> normal_prior(const Conditional& density, const Vector& scales);

/// Takes the prior's, unless the user has given both halves. Throws InputError if it is not normal.
void take_prior(const PartPlan& part, const Conditional& density, Reference& reference);
/// Takes what the user has given. Throws InputError if that is no covariance.
void take_given(const PartPlan& part, Reference& reference);

Geometry geometry_of(const PartPlan& part, const Reference& reference, const LearnedMap& map);

/// The log density of standard steps at 0.
double log_peak(const MoveSettings& settings, int size);

/// What a sample of the weights p / q of an independence proposal shows.
struct WeightSample {
  double log_upper_quartile = 0;  ///< relative to the weight at the center
  double tail_index = 0;          ///< Pareto's k, of the largest
  bool grow_outwards = false;     ///< the largest lie in the proposal's tails
};
/// `degrees_of_freedom` is 0 for a normal proposal.
WeightSample weigh(const Conditional& density, const Reference& reference, double size,
                   double degrees_of_freedom);

/// The block's columns of the pilots' positions. An absent coordinate is brought to the mean and spread of
/// the pilots that have it, or where too few do, to those of `so_far`.
Matrix block_cloud(const Matrix& positions, const PartPlan& part, const Reference& so_far);

}  // namespace mc::detail
