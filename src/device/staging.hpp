// Runs the launches of a model whose likelihood is batched, and calls that likelihood between them.
#pragma once

#include <optional>

#include <manychain/batch.hpp>
#include <manychain/kernels/staged/views.hpp>

#include "device/device_grid.hpp"
#include "model/sampler_plan.hpp"

namespace mc::detail {

class Staging {
 public:
  /// The references must outlive it. `kernels` has the model's kernel, and the move's tick.
  Staging(Device& device, const Description& model, const SamplerPlan& plan, const Kernels& kernels);

  /// That it takes for each replica in the back end's memory.
  static double numbers(const Description& model, const Shape& shape);

  /// From here on the likelihood is not called, and counts as 1.
  void leave_data_out() { has_data_ = false; }

  // These do what the fused kernels do in one launch.
  void evaluate(const Launch& launch);
  void advance(const Launch& launch);

 private:
  /// For so many columns of a state.
  struct Memory {
    Memory(Device& device, const Description& model, const Shape& shape, std::int64_t columns);
    DeviceGrid points, variables;
    Buffer chains, needs, batch;
  };

  Memory& memory_for(const Launch& launch);
  void launch_model(const Launch& launch, const BatchView& view);
  void call_likelihood(std::int64_t rows, const BatchView& view);
  void report(Launch launch, Grid variables);

  Device& device_;
  const Description& model_;
  const SamplerPlan& plan_;
  Kernels kernels_;
  bool has_data_ = true;
  std::optional<Memory> memory_;
  std::vector<std::byte> target_;  ///< a BatchView, and then the model's
  std::vector<double> on_host_;    ///< the batch, where the chains are on a GPU and the likelihood is not
};

}  // namespace mc::detail
