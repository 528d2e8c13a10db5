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

  Pilots(Engine& engine, DeviceGrid& state);

  Engine& engine() const { return *engine_; }
  int dimension() const { return shape().dimension; }
  /// Whether the scouts run too.
  bool scouting = false;

  /// Sends the positions as they now stand here, and fetches their densities.
  void evaluate();
  /// Also returns the reported variables.
  Matrix evaluate_variables();
  void advance(std::int64_t iterations);
  /// Advances, and returns each pilot's last proposal beside the momentum at its end.
  Matrix advance_traced(std::int64_t iterations);

  // A row for each pilot, or with `first` and `rows` for other chains.
  Rows positions(int first = 0, int rows = count) { return block(host_, 0, dimension(), first, rows); }
  Rows gradients() { return block(host_, shape().gradient_row(), dimension()); }
  /// -infinity where the density or its gradient is not finite.
  Vector log_densities(int first = 0, int rows = count);
  /// Means over the last advance.
  Vector acceptances(int first = 0, int rows = count) {
    return mean_of(shape().acceptance_row(), first, rows);
  }
  Vector divergences() { return mean_of(shape().divergence_row(), 0, count); }

 private:
  const Shape& shape() const { return engine_->shape(); }
  int running() const { return count + (scouting ? scouts : 0); }
  static Rows block(HostGrid& grid, int row, int columns, int first = 0, int rows = count) {
    return {&grid(row, first), rows, columns, Eigen::OuterStride<>(grid.stride)};
  }
  Vector mean_of(int row, int first, int rows) {
    return block(host_, row, 1, first, rows) / static_cast<double>(iterations_);
  }
  void advance(std::int64_t iterations, Grid trace);

  Engine* engine_;
  DeviceGrid* state_;
  DeviceGrid trace_;
  HostGrid host_;
  std::int64_t iterations_ = 1;
};

/// The positions and gradients of some pilots over the last few rounds.
class Cloud {
 public:
  void add(Pilots& pilots, const std::vector<int>& chosen);
  void keep_last(std::size_t rounds);
  /// Refits the metric and sends it to the engine.
  void fit(Preconditioner& metric, Engine& engine) const;
  Matrix positions() const { return stacked(positions_); }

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
