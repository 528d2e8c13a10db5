// Evaluates the model at points of the host's choosing.
#pragma once

#include "adapt/preconditioner.hpp"
#include "device/engine.hpp"

namespace mc::detail {

/// A row for each point.
struct Evaluated {
  Vector priors, likelihoods;
  Vector log_densities;  ///< the heated log density; -infinity where that is not finite
  Matrix gradients;      ///< zero unless the sampler has a part that needs them
};

Evaluated evaluate_points(Engine& engine, const Matrix& points, double inverse_temperature = 1,
                          bool tempers_prior = false, Precision precision = Precision::float64);

/// The density as a function of some coordinates, with the others held at `base`.
struct Conditional {
  Engine& engine;
  double inverse_temperature;
  bool tempers_prior;
  Vector base;
  const std::vector<int>& coordinates;

  /// The points and the gradients have only those coordinates.
  Evaluated operator()(const Matrix& points) const;
  Vector origin() const { return base(coordinates); }
};

}  // namespace mc::detail
