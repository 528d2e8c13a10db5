// The small population that warm-up tunes on, with the host's copy of its state.
#pragma once

#include <deque>
#include <vector>

#include "engine/engine.hpp"
#include "warmup/preconditioner.hpp"
#include "warmup/warmup.hpp"

namespace mc::detail {

class Pilots {
 public:
  static constexpr int count = pilot_count;
  /// Chains after the pilots, which look for other modes. They take no part in tuning.
  static constexpr int scouts = 32;
  using Rows = Eigen::Map<Matrix, 0, Eigen::OuterStride<>>;

  /// There are `count` on each of the engine's rungs. A lone rung may have `extra` chains after them.
  explicit Pilots(Engine& engine, int extra = 0);

  Engine& engine() const { return *engine_; }
  DeviceGrid& state() { return state_; }
  int dimension() const { return shape().dimension; }
  int columns() const { return static_cast<int>(state_.chains()); }
  /// Whether the extra chains run too.
  bool with_extra = false;

  /// Sends the positions as they now stand here, and fetches their densities.
  void evaluate();
  /// Also returns the first rung's reported variables.
  Matrix evaluate_variables();
  void advance(std::int64_t iterations);
  /// Advances, and returns each pilot's last proposal beside the momentum at its end.
  Matrix advance_traced(std::int64_t iterations);
  /// After a change of rung or of power: renews the gradients, and draws from the prior at the power 0.
  void renew();
  /// For a kernel that is to follow the last advance.
  Launch launch() { return engine_->launch_for(state_, running(), {}); }

  /// As they stand on the device. It follows the engine, whose rungs it takes.
  void persist(Archive& archive);

  // A row for each pilot of the first rung, or with `first` and `rows` for other chains.
  Rows positions(int first = 0, int rows = count) { return block(host_, 0, dimension(), first, rows); }
  Rows gradients(int first = 0, int rows = count) {
    return block(host_, shape().gradient_row(), dimension(), first, rows);
  }
  Vector likelihoods(int first = 0, int rows = count) {
    return block(host_, shape().likelihood_row(), 1, first, rows);
  }
  /// -infinity where the density or its gradient is not finite.
  Vector log_densities(int first = 0, int rows = count);
  /// Means over the last advance.
  Vector acceptances(int first = 0, int rows = count) {
    return mean_of(shape().acceptance_row(), first, rows);
  }
  Vector divergences(int first = 0) { return mean_of(shape().divergence_row(), first, count); }
  /// Sums over the last advance.
  Vector part_totals(int part, Shape::PartRow row, int first = 0) {
    return block(host_, shape().part_row(part, row), 1, first);
  }

 private:
  const Shape& shape() const { return engine_->shape(); }
  int running() const { return count + (with_extra ? extra_ : 0); }
  static Rows block(HostGrid& grid, int row, int width, int first = 0, int rows = count) {
    return {&grid(row, first), rows, width, Eigen::OuterStride<>(grid.stride)};
  }
  Vector mean_of(int row, int first, int rows) {
    return block(host_, row, 1, first, rows) / static_cast<double>(iterations_);
  }
  void advance(std::int64_t iterations, Grid trace);

  Engine* engine_;
  int extra_;
  DeviceGrid state_, trace_;
  HostGrid host_;
  std::int64_t iterations_ = 1;
};

/// The positions and gradients of some pilots over the last few rounds.
class Cloud {
 public:
  void add(const Engine& engine, Matrix positions, Matrix gradients);
  void add(Pilots& pilots, const std::vector<int>& chosen);
  void keep_last(std::size_t rounds);
  /// Returns whether there were enough rows. If it has gradients, `refitted` gets the cloud as the new metric
  /// whitens it.
  bool fit(Preconditioner& metric, Deviations* refitted = nullptr) const;
  bool is_empty() const { return positions_.empty(); }
  Matrix positions() const { return stacked(positions_); }
  void persist(Archive& archive) { archive("positions", positions_), archive("gradients", gradients_); }

 private:
  static Matrix stacked(const std::deque<Matrix>& rounds);
  std::deque<Matrix> positions_, gradients_;
};

/// The value that this share of the entries lies below.
double quantile_of(Vector values, double share);

/// The pilots that a metric may be fitted to: not those far below the rest, nor those with a huge
/// gradient, which would collapse it.
std::vector<int> core_of(Pilots& pilots, const Preconditioner& metric);

}  // namespace mc::detail
