// The rules for step sizes, which warm-up follows with and without tempering.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "warmup/pilots.hpp"

namespace mc::detail {

inline constexpr int climbing_steps = 6;
/// After this time a whitened normal has forgotten where it started.
inline constexpr double quarter_period = std::numbers::pi / 2;

inline double first_step(const Engine& engine, const Matrix& whitened_gradients) {
  if (!engine.uses_trajectory()) return 0.5 / std::sqrt(engine.shape().dimension);
  return std::exp(-0.5 * whitened_gradients.rowwise().norm().cwiseMin(1e100).array().log1p().mean());
}

/// The next step size while climbing. It falls faster while chains are stuck.
inline double climbing_step(const Engine& engine, double step_size, const Vector& acceptances) {
  const double stuck = static_cast<double>((acceptances.array() < 0.001).count()) / Pilots::count;
  const double surplus =
      engine.uses_trajectory() ? 1.5 * (acceptances.mean() - 0.7) : 3 * (acceptances.mean() - 0.3);
  return std::clamp(step_size * std::exp(surplus + std::log(0.7) * stuck), 1e-30, 1e3);
}

/// The harmonic mean heeds the chains in the hardest places; the median over groups of 16 keeps one
/// stuck chain from dragging the step down for all. Divergences count against it too.
inline double robust_acceptance(const Vector& acceptances, const Vector& divergences) {
  constexpr int group = 16;
  const Vector inverses = acceptances.cwiseMax(0.05).cwiseInverse();
  const Vector means = inverses.reshaped(group, Pilots::count / group).colwise().mean().cwiseInverse();
  return quantile_of(means, 0.5) - 5 * divergences.mean();
}

/// It falls from 0.44 in one dimension to 0.234 in many.
inline double best_walk_acceptance(int dimension) { return 0.234 + 0.206 * std::pow(dimension, -0.85); }

}  // namespace mc::detail
