// Ranks points by their steepness for their depth, climbs from the steepest, and weighs the best peak.
#include "algorithms/tempering/search.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "adapt/decompositions.hpp"

namespace mc::detail {
namespace {

/// Past this, no affordable number of points would fall in a small basin.
constexpr int most_searched = 20;
constexpr int points_together = 4096;
constexpr int ascent_steps = 80;
constexpr double least_mass = 1e-3;  ///< of the highest known mode's

/// The points whose squared gradient is largest beside their depth. That ratio is 2 all over a normal
/// mode of the metric's shape, and 200 in the basin of one a tenth as wide.
Matrix steepest_points(Engine& engine, Sampler& sampler, const Matrix& hot, const Preconditioner& metric,
                       double log_density, std::int64_t count, HostRandom& random) {
  Pilots points(engine, sampler, points_together - pilot_count);
  points.with_extra = true;
  Vector jitters(hot.cols());
  for (Eigen::Index k = 0; k < hot.cols(); ++k)
    jitters[k] = (quantile_of(hot.col(k), 0.8) - quantile_of(hot.col(k), 0.2)) / 2;
  Matrix best = hot;
  Vector scores = Vector::Zero(pilot_count);
  Eigen::Index weakest = 0;
  for (std::int64_t done = 0; done < count; done += points_together) {
    Pilots::Rows positions = points.positions(0, points_together);
    for (Eigen::Index k = 0; k < hot.cols(); ++k) {
      for (int row = 0; row < points_together; ++row) {
        // The whole part picks a hot pilot, and the rest moves off it.
        const double place = random.uniform(0, pilot_count);
        positions(row, k) =
            hot(static_cast<int>(place), k) + jitters[k] * (2 * (place - std::floor(place)) - 1);
      }
    }
    points.evaluate();
    const Vector depths = (log_density - points.log_densities(0, points_together).array()).max(0) +
                          static_cast<double>(hot.cols());
    const Vector found = metric.whiten_gradients(points.gradients(0, points_together))
                             .rowwise()
                             .squaredNorm()
                             .cwiseQuotient(depths);
    for (int row = 0; row < points_together; ++row) {
      if (!(found[row] > scores[weakest])) continue;
      best.row(weakest) = points.positions(row, 1);
      scores[weakest] = found[row];
      scores.minCoeff(&weakest);
    }
    engine.notify();
  }
  return best;
}

struct Peak {
  Vector position;
  double log_density;
};

/// The highest point that gradient ascent reaches from any start, each with its own Barzilai-Borwein step.
Peak highest_peak(Pilots& climbers, Matrix positions, const Vector& scales) {
  climbers.positions() = positions;
  climbers.evaluate();
  Vector log_densities = climbers.log_densities();
  Matrix gradients = climbers.gradients() * scales.asDiagonal();
  Vector steps = (1 + gradients.rowwise().norm().array()).inverse();
  for (int done = 0; done < ascent_steps; ++done) {
    climbers.positions() = positions + steps.asDiagonal() * gradients * scales.asDiagonal();
    climbers.evaluate();
    const Vector reached = climbers.log_densities();
    for (int row = 0; row < pilot_count; ++row) {
      if (!(reached[row] > log_densities[row])) {
        steps[row] /= 4;
        continue;
      }
      const Eigen::RowVectorXd gradient = climbers.gradients().row(row) * scales.asDiagonal();
      const double bend = 1 - gradient.dot(gradients.row(row)) / gradients.row(row).squaredNorm();
      steps[row] /= std::max(bend, 0.25);
      positions.row(row) = climbers.positions().row(row);
      gradients.row(row) = gradient;
      log_densities[row] = reached[row];
    }
  }
  Eigen::Index best = 0;
  const double log_density = log_densities.maxCoeff(&best);
  return {positions.row(best), log_density};
}

/// Laplace's approximation, but for a constant. NaN where the density does not curve down every way.
double log_mass(Pilots& climbers, const Peak& peak, const Vector& scales) {
  constexpr double step = 1e-5;
  const int dimension = climbers.dimension();
  climbers.positions().rowwise() = peak.position.transpose();
  climbers.positions(1, dimension).diagonal() += step * scales;
  climbers.evaluate();
  const Matrix gradients = climbers.gradients(0, dimension + 1) * scales.asDiagonal();
  const Matrix curvature = -(gradients.bottomRows(dimension).rowwise() - gradients.row(0)) / step;
  return peak.log_density - cholesky((curvature + curvature.transpose()) / 2).diagonal().array().log().sum();
}

std::optional<Vector> missed_mode(Engine& engine, Sampler& sampler, const Matrix& cold, const Matrix& steep,
                                  const Vector& scales) {
  Pilots climbers(engine, sampler);
  const Peak known = highest_peak(climbers, cold, scales);
  const Peak found = highest_peak(climbers, steep, scales);
  if (!(found.log_density > known.log_density + 1)) return std::nullopt;
  const double mass = log_mass(climbers, found, scales);
  if (std::isnan(mass) || mass < log_mass(climbers, known, scales) + std::log(least_mass))
    return std::nullopt;
  return found.position;
}

}  // namespace

bool seed_missed_mode(Pilots& pilots, const Preconditioner& cold_metric, std::int64_t chains,
                      HostRandom& random) {
  Engine& engine = pilots.engine();
  const int dimension = pilots.dimension();
  if (!engine.plan().has_trajectory() || dimension > most_searched) return false;
  Sampler cold = engine.new_sampler(pilots.sampler().precision(), 1, pilots.sampler().tempers_prior());
  // A basin's share of the space falls geometrically with the dimension.
  const std::int64_t count = std::min<std::int64_t>(chains, 8192) << std::min(2 * dimension + 1, 11);
  const Matrix steep = steepest_points(engine, cold, pilots.positions(pilots.first_of(0)), cold_metric,
                                       pilots.log_densities().maxCoeff(), count, random);

  cold.use(Precision::float64);
  const Vector scales = cold_metric.whiten_gradients(Matrix::Identity(dimension, dimension)).rowwise().norm();
  const std::optional<Vector> mode = missed_mode(engine, cold, pilots.positions(), steep, scales);

  // Pilot 0 stays, so that even two ladders can disagree.
  for (int pilot = 1; mode && pilot < pilot_count; pilot += 8) pilots.positions(pilot, 1) = mode->transpose();
  return mode.has_value();
}

}  // namespace mc::detail
