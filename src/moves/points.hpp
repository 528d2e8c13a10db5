// Evaluates the model at points of the host's choosing.
#pragma once

#include "warmup/preconditioner.hpp"

namespace mc::detail {

/// A row for each point.
struct Evaluated {
  Vector priors, likelihoods;
  Vector levels;     ///< the heated log density; -infinity where that is not finite
  Matrix gradients;  ///< zero unless the sampler has a part that needs them
};

/// In double precision. It leaves the engine as it was.
Evaluated evaluate_points(Engine& engine, double power, const Matrix& points);

/// The density as a function of some coordinates, with the others held at `base`.
struct Conditional {
  Engine& engine;
  double power;
  Vector base;
  const std::vector<int>& coordinates;

  /// The points and the gradients have only those coordinates.
  Evaluated operator()(const Matrix& points) const;
  Vector origin() const { return base(coordinates); }
};

}  // namespace mc::detail
