// The small population that warm-up tunes on, with the host's copy of its state. Of a large model on a GPU,
// the positions and gradients in that copy are fetched only when they are asked for.
#pragma once

#include <optional>
#include <vector>

#include "adapt/learned_map.hpp"
#include "adapt/warmed.hpp"

namespace mc::detail {

class Pilots {
 public:
  /// Chains after the pilots, which look for other modes. They take no part in tuning. A model too large for
  /// all its pilots has none.
  static int scouts_for(int pilots) { return pilots == pilot_count ? 32 : 0; }
  /// In place of a number of rows: one for each pilot.
  static constexpr int all = -1;
  using Rows = Eigen::Map<Matrix, 0, Eigen::OuterStride<>>;

  struct Trace {
    DeviceMatrix proposals, momenta;  ///< the latter at the trajectory's end
  };

  /// There are `count()` on each of the sampler's rungs. A single rung may have `extra` chains after them.
  Pilots(Engine& engine, Sampler& sampler, int extra = 0);
  /// The numbers that they take in the back end's memory, scouts included.
  static double numbers(const Shape& shape, int pilots, int rungs);

  /// Where their draws are. Null is the host.
  Device* gpu() const { return gpu_; }
  Engine& engine() const { return *engine_; }
  Sampler& sampler() const { return *sampler_; }
  DeviceGrid& state() { return state_; }
  int count() const { return engine_->pilots(); }
  int dimension() const { return shape().dimension; }
  int columns() const { return static_cast<int>(state_.chains()); }
  int first_of(int rung) const { return place_of(rung, sampler_->rung_count()) * count(); }
  /// Whether the extra chains run too.
  bool with_extra = false;

  /// Sends the positions as they now stand here, and fetches their densities.
  void evaluate();
  /// Also returns the coldest rung's reported variables.
  Matrix evaluate_variables();
  void advance(std::int64_t iterations, const Steering& steering = {}) {
    advance(iterations, steering, false);
  }
  /// The last iteration is an advance of its own, which leaves a trace.
  void advance_traced(std::int64_t iterations);
  /// After a change of rung or of temperature: renews the gradients, and draws afresh on the prior's rung.
  void renew(const Steering& steering = {});
  /// From here on the steps of each chain that runs are so many times as long. Empty puts them back.
  void scale_steps(std::vector<double> factors);
  const std::vector<double>& step_factors() const { return step_factors_; }
  int running() const { return count() + (with_extra ? extra_ : 0); }
  /// As `advance`, by the caller's own launches.
  void advance_by(std::int64_t iterations, const std::function<void()>& launches);
  /// For a kernel that is to follow the last advance.
  Launch launch() { return engine_->launch_for(chains({})); }
  /// As they stand on the device. It follows the sampler, whose rungs it takes.
  void persist(Archive& archive);

  // A row for each pilot of the coldest rung, or with `first` and `rows` for other chains.
  DeviceSample draws(int first = 0, bool with_gradients = true) {
    return draws_of(first, count(), with_gradients);
  }
  /// What is written here counts after `evaluate`.
  Rows positions(int first = 0, int rows = all) { return block(whole_state(), 0, dimension(), first, rows); }
  Rows gradients(int first = 0, int rows = all) {
    return block(whole_state(), shape().gradient_row(), dimension(), first, rows);
  }
  Vector priors() { return block(host_, shape().prior_row(), 1); }
  Vector likelihoods(int first = 0, int rows = all) {
    return block(host_, shape().likelihood_row(), 1, first, rows);
  }
  /// -infinity where the density or its gradient is not finite.
  Vector log_densities(int first = 0, int rows = all);

  // Of the last advance.
  DeviceSample draws_before(int first, bool with_gradients) const;
  Vector acceptances(int first = 0, int rows = all) { return mean_of(shape().acceptance_row(), first, rows); }
  Vector divergences(int first = 0) { return mean_of(shape().divergence_row(), first, all); }
  Vector evaluations(int first) { return mean_of(shape().evaluations_row(), first, all); }
  Vector part_totals(int part, Shape::PartRow row, int first = 0) {
    return block(host_, shape().part_row(part, row), 1, first);
  }
  bool has_trace() const { return has_trace_; }
  Trace trace() const;

  /// The first rows of a grid's columns, with a row for each pilot.
  static Matrix rows_of(const DeviceGrid& grid, int width, int pilots = pilot_count);

 private:
  const Shape& shape() const { return engine_->shape(); }
  ChainSet chains(Steering steering) {
    if (heats_) steering.heats = heats_->view();
    return {*sampler_, state_, running(), steering};
  }
  Rows block(HostGrid& grid, int row, int width, int first = 0, int rows = all) const {
    return {&grid(row, first), rows == all ? count() : rows, width, Eigen::OuterStride<>(grid.stride)};
  }
  Vector mean_of(int row, int first, int rows) {
    return block(host_, row, 1, first, rows) / static_cast<double>(iterations_);
  }
  void advance(std::int64_t iterations, const Steering& steering, bool is_traced);

  /// Downloads the state, and hands its counts of evaluations to the engine.
  void fetch();
  void download();
  HostGrid& whole_state();
  DeviceSample draws_of(int first, int rows, bool with_gradients);

  Engine* engine_;
  Sampler* sampler_;
  int extra_;
  Device* gpu_;
  DeviceGrid state_, trace_;
  HostGrid host_;
  bool has_whole_state_ = true;
  Vector gradient_sums_;  ///< of each chain
  DeviceSample before_;
  std::vector<double> step_factors_;
  std::optional<DeviceGrid> heats_;
  std::int64_t iterations_ = 1;
  bool has_trace_ = false;
};

/// The value that this share of the entries lies below.
double quantile_of(Vector values, double share);

/// Turns the median distance to the median into an sd.
inline constexpr double sds_in_median_distance = 1.4826;
double robust_sd(const Vector& values);

/// The pilots that a metric may be fitted to: not those far below the rest, nor those with a huge
/// gradient, which would collapse it. Both are judged in the map's coordinates, as the metric is.
std::vector<int> core_of(Pilots& pilots, const Preconditioner& metric, const LearnedMap& map);

}  // namespace mc::detail
