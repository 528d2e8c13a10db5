// Binds a model's kernels to a device, and advances chains. It counts the iterations, which are the
// offsets of the random streams, so no two launches ever share a random number.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include <manychain/detail/program.hpp>

#include "engine/device_grid.hpp"

namespace mc::detail {

/// Where the draws of a launch go: the fields of that name in Launch.
struct Recording {
  Grid trace{}, sums{};
  const double* center = nullptr;
  std::int64_t first_draw = 0;
  Keep keep{};
};

struct Effort {
  std::int64_t iterations = 0;
  std::int64_t evaluations = 0;  ///< over all chains
  std::int64_t evaluations_per_chain = 0;
};

class Engine {
 public:
  /// `uses_trajectory` is whether an iteration of the move costs a Trajectory of evaluations, or one.
  Engine(Device& device, const Description& model, std::uint64_t seed, bool uses_trajectory)
      : device_(&device), model_(&model), seed_(seed), uses_trajectory_(uses_trajectory) {}

  Device& device() const { return *device_; }
  const Description& model() const { return *model_; }
  const Shape& shape() const { return model_->shape; }
  std::uint64_t seed() const { return seed_; }
  bool uses_trajectory() const { return uses_trajectory_; }
  const Effort& effort() const { return effort_; }

  /// The state is in double, so precision may change between launches. Evaluate it again afterwards.
  Kernels kernels;
  Tuning tuning;
  /// Called after each launch. It may throw, to cancel the run.
  std::function<void()> after_launch;

  /// The entries are laid out as kernels/metric.hpp says.
  void set_metric(bool dense, int rank, std::span<const double> entries);

  /// Fills in the densities of the first `chains` chains, and writes their variables if asked.
  void evaluate(DeviceGrid& state, std::int64_t chains, Grid variables = {});
  /// Runs as many launches as keep each one short.
  void advance(DeviceGrid& state, std::int64_t chains, std::int64_t iterations, Recording recording = {});

 private:
  Launch launch_for(DeviceGrid& state, std::int64_t chains) const;
  void count(std::int64_t chains, std::int64_t evaluations);

  Device* device_;
  const Description* model_;
  std::uint64_t seed_;
  bool uses_trajectory_;
  Effort effort_;
  Buffer metric_;
  std::size_t metric_capacity_ = 0;
  double evaluations_per_launch_ = 0;
};

}  // namespace mc::detail
