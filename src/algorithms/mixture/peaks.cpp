// Limited-memory BFGS from each start, and then the Hessian at each new peak. All is in units of the scales.
#include "algorithms/mixture/peaks.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include "adapt/decompositions.hpp"
#include "adapt/points.hpp"

namespace mc::detail {
namespace {

bool evaluates_gradient(const Engine& engine) {
  return engine.plan().is_whole() && engine.plan().keeps_gradient();
}

/// Where the move keeps no gradient, it is by differences.
Evaluated with_gradients(Engine& engine, const Matrix& points, const Vector& scales) {
  constexpr double difference = 1e-6;
  const Matrix placed = points * scales.asDiagonal();
  Evaluated found = evaluate_points(engine, placed);
  if (evaluates_gradient(engine)) {
    found.gradients *= scales.asDiagonal();
    return found;
  }
  const Eigen::Index count = points.rows();
  const Eigen::Index together = std::max<Eigen::Index>(4096 / count, 1);
  for (Eigen::Index first = 0; first < scales.size(); first += together) {
    const Eigen::Index axes = std::min(together, scales.size() - first);
    Matrix shifted = placed.replicate(axes, 1);
    for (Eigen::Index k = 0; k < axes; ++k)
      shifted.col(first + k).segment(k * count, count).array() += difference * scales[first + k];
    const Matrix beside = evaluate_points(engine, shifted).log_densities.reshaped(count, axes);
    found.gradients.middleCols(first, axes) = (beside.colwise() - found.log_densities) / difference;
  }
  return found;
}

struct Climber {
  static constexpr std::size_t memory = 8;

  Vector position, gradient{}, direction{};
  double log_density = -math::infinity, log_likelihood = 0, step = 1;
  int small_gains = 0;
  std::deque<std::pair<Vector, Vector>> changes{};  ///< of the position, and of minus the gradient

  bool is_done() const { return small_gains >= 3 || step < 1e-9; }
  Vector trial() const { return direction.size() > 0 ? Vector(position + step * direction) : position; }

  void take(const Evaluated& found, Eigen::Index row) {
    const Vector next = found.gradients.row(row);
    if (!(found.log_densities[row] > log_density) || !next.allFinite()) {
      step = direction.size() > 0 ? step / 8 : 0;
      return;
    }
    small_gains = found.log_densities[row] - log_density < 1e-3 ? small_gains + 1 : 0;
    const Vector reached = trial();
    const bool is_first = direction.size() == 0;
    const bool bends_down = !is_first && direction.dot(gradient - next) > 0;
    if (bends_down) changes.emplace_back(reached - position, gradient - next);
    if (changes.size() > memory) changes.pop_front();
    position = reached;
    gradient = next;
    log_density = found.log_densities[row];
    log_likelihood = found.likelihoods[row];
    step = bends_down || is_first ? 1 : 2 * step;
    aim();
  }

  void aim() {
    direction = gradient;
    std::vector<double> parts(changes.size());
    for (std::size_t index = changes.size(); index-- > 0;) {
      const auto& [moved, bent] = changes[index];
      parts[index] = moved.dot(direction) / moved.dot(bent);
      direction -= parts[index] * bent;
    }
    // The first step is short, so as to stay in its basin.
    direction *= changes.empty()
                     ? 0.01 / (1 + gradient.norm())
                     : changes.back().first.dot(changes.back().second) / changes.back().second.squaredNorm();
    for (std::size_t index = 0; index < changes.size(); ++index) {
      const auto& [moved, bent] = changes[index];
      direction += (parts[index] - bent.dot(direction) / moved.dot(bent)) * moved;
    }
  }
};

void climb_all(Engine& engine, std::vector<Climber>& climbers, const Vector& scales) {
  constexpr int most_steps = 120;
  for (int step = 0; step < most_steps; ++step) {
    std::vector<Climber*> active;
    for (Climber& climber : climbers) {
      if (!climber.is_done()) active.push_back(&climber);
    }
    if (active.empty()) return;
    Matrix trials(active.size(), scales.size());
    for (Eigen::Index row = 0; row < trials.rows(); ++row) trials.row(row) = active[row]->trial();
    const Evaluated found = with_gradients(engine, trials, scales);
    for (Eigen::Index row = 0; row < trials.rows(); ++row) active[row]->take(found, row);
  }
}

/// Its factor has NaNs if the peak is at a wall.
Component normal_at(Engine& engine, const Vector& peak, const Vector& scales) {
  constexpr double difference = 1e-4;
  const Eigen::Index size = peak.size();
  Matrix stencil = peak.transpose().replicate(2 * size, 1);
  stencil.topRows(size).diagonal().array() += difference;
  stencil.bottomRows(size).diagonal().array() -= difference;
  const Matrix gradients = with_gradients(engine, stencil, scales).gradients;
  const Matrix curvature = (gradients.bottomRows(size) - gradients.topRows(size)) / (2 * difference);
  if (!curvature.allFinite()) return {peak, curvature};
  // A direction that is flat or curves upwards gets the posterior's spread.
  const Spectrum spectrum = spectrum_of((curvature + curvature.transpose()) / 2);
  const Vector variances = (spectrum.values.array() > 1e-4).select(spectrum.values.cwiseInverse(), 1);
  const Matrix covariance = product(spectrum.vectors * variances.asDiagonal(), spectrum.vectors.transpose());
  return {peak.cwiseProduct(scales), scales.asDiagonal() * cholesky(covariance)};
}

}  // namespace

Matrix some_rows(const Matrix& rows, Eigen::Index most) {
  std::vector<Eigen::Index> chosen(std::min(most, rows.rows()));
  // The offsets keep a stride from picking the same pilot in every round.
  const Eigen::Index stride = chosen.empty() ? 1 : rows.rows() / std::ssize(chosen);
  for (Eigen::Index k = 0; k < std::ssize(chosen); ++k)
    chosen[k] = k * stride + (k * stride / pilot_count) % stride;
  return rows(chosen, Eigen::all);
}

Matrix stacked_rows(const Matrix& top, const Matrix& bottom) {
  if (top.rows() == 0 || bottom.rows() == 0) return top.rows() == 0 ? bottom : top;
  Matrix both(top.rows() + bottom.rows(), top.cols());
  both << top, bottom;
  return both;
}

std::vector<Peak> find_peaks(Engine& engine, const Matrix& starts, const Vector& scales) {
  constexpr double negligible = -14;
  const Eigen::Index size = scales.size();
  const Matrix chosen =
      some_rows(starts, std::max<Eigen::Index>((evaluates_gradient(engine) ? 16'384 : 2048) / size, 16));
  std::vector<Climber> climbers;
  for (Eigen::Index row = 0; row < chosen.rows(); ++row)
    climbers.push_back({chosen.row(row).transpose().cwiseQuotient(scales)});
  for (const std::vector<double>& given : engine.model().starts) {
    const Eigen::Map<const Vector> start(given.data(), size);
    climbers.push_back(
        {Vector(start.array().isNaN().select(starts.row(0).transpose(), start)).cwiseQuotient(scales)});
  }
  climb_all(engine, climbers, scales);
  std::ranges::stable_sort(climbers, std::greater(), &Climber::log_density);

  std::vector<Peak> peaks;
  int hessians = 2 * most_components(size);
  for (const Climber& climber : climbers) {
    const Matrix point = climber.position.cwiseProduct(scales).transpose();
    const auto holds_it = [&](const Peak& peak) {
      return peak.normal.whiten(point).squaredNorm() < 3 + static_cast<double>(size);
    };
    if (!std::isfinite(climber.log_density) || std::ranges::any_of(peaks, holds_it)) continue;
    if (hessians-- == 0) break;
    const Component normal = normal_at(engine, climber.position, scales);
    if (normal.factor.allFinite())
      peaks.push_back({normal, climber.log_density + normal.log_determinant(), climber.log_likelihood});
  }
  std::ranges::stable_sort(peaks, std::greater(), &Peak::log_mass);
  const double heaviest = peaks.empty() ? 0 : peaks.front().log_mass;
  std::erase_if(peaks, [&](const Peak& peak) { return peak.log_mass < heaviest + negligible; });
  return peaks;
}

Matrix steepest_points(Engine& engine, const Matrix& hot, const Vector& scales, double log_density,
                       std::int64_t chains, HostRandom& random) {
  constexpr int together = 4096, kept = 64;
  if (!evaluates_gradient(engine)) return {};
  const Eigen::Index size = hot.cols();
  // A basin's share of the space falls geometrically with the dimension, and past 20 no number would hit it.
  const std::int64_t count =
      size > 20 ? together : std::min<std::int64_t>(chains, 8192) << std::min<Eigen::Index>(2 * size + 1, 9);
  const Vector jitters = Component::around(hot).factor.diagonal();
  Matrix best = hot.row(0).replicate(kept, 1);
  Vector scores = Vector::Zero(kept);
  Eigen::Index weakest = 0;
  Matrix points(together, size);
  for (std::int64_t done = 0; done < count; done += together) {
    for (Eigen::Index k = 0; k < size; ++k) {
      for (int row = 0; row < together; ++row) {
        // The whole part picks a hot draw, and the rest moves off it.
        const double place = random.uniform(0, static_cast<double>(hot.rows()));
        points(row, k) =
            hot(static_cast<int>(place), k) + 0.8 * jitters[k] * (2 * (place - std::floor(place)) - 1);
      }
    }
    const Evaluated found = evaluate_points(engine, points);
    // This ratio is 2 all over a normal mode of these scales, and 200 in the basin of one a tenth as wide.
    const Vector ratios = (found.gradients * scales.asDiagonal()).rowwise().squaredNorm().array() /
                          ((log_density - found.log_densities.array()).max(0) + static_cast<double>(size));
    for (int row = 0; row < together; ++row) {
      if (!(ratios[row] > scores[weakest])) continue;
      best.row(weakest) = points.row(row);
      scores[weakest] = ratios[row];
      scores.minCoeff(&weakest);
    }
  }
  return best;
}

}  // namespace mc::detail
