// Runs a launch of a move as one tick after another, and has the model evaluate all chains between them.
#pragma once

#include <algorithm>
#include <optional>

#include <manychain/kernels/tiles/tiling.hpp>

#include "device/device_grid.hpp"
#include "model/sampler_plan.hpp"

namespace mc::detail {

class StagedModel {
 public:
  StagedModel() = default;
  StagedModel(const StagedModel&) = delete;
  StagedModel& operator=(const StagedModel&) = delete;
  virtual ~StagedModel() = default;

  /// That it takes of the back end's memory, for so many replicas.
  virtual double numbers(double replicas) const = 0;
  /// Before any launch, with the Program's kernels.
  virtual void load(const Kernels& in_double, const Kernels& in_single, const SamplerPlan& plan) = 0;
  /// Fills in the state's densities. Without data the likelihood counts as 1.
  virtual void evaluate(const Launch& launch, Precision precision, bool has_data) = 0;
  /// Writes Recording::variables.
  virtual void report(const Launch& launch) = 0;
};

/// Calls use() for each pass of a launch, with both set to its chains.
template <class Use>
void for_each_pass(Launch& launch, Tiling& pass, Use use) {
  const std::int64_t columns = launch.rung_count * launch.rung_stride();
  for (launch.first_column = 0; launch.first_column < columns; launch.first_column += Tiling::most_chains) {
    pass.chains =
        static_cast<int>(std::min<std::int64_t>(Tiling::most_chains, columns - launch.first_column));
    use();
  }
}

class Staging {
 public:
  /// The references must outlive it. The chains are in double, whatever the model's precision.
  Staging(Device& device, StagedModel& model, Move move);

  /// That it takes for each replica in the back end's memory, beside the model's.
  static double numbers(const Shape& shape);

  void leave_data_out() { has_data_ = false; }

  // These do what the fused kernels do in one launch.
  void evaluate(const Launch& launch, Precision precision);
  void advance(const Launch& launch, Precision precision);

 private:
  /// For so many columns of a state.
  struct Memory {
    Memory(Device& device, const Shape& shape, std::int64_t columns);
    DeviceGrid points, variables;
    Buffer chains, needs;
  };

  void report(Launch launch, Grid variables);

  Device& device_;
  StagedModel& model_;
  Kernel tick_;
  bool has_data_ = true;
  std::optional<Memory> memory_;
};

}  // namespace mc::detail
