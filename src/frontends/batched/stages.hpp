// A batched likelihood, with its model's transforms and prior on either side.
#pragma once

#include <manychain/batch.hpp>
#include <manychain/detail/description.hpp>
#include <manychain/kernels/staged/views.hpp>

#include "device/staging.hpp"

namespace mc::detail {

class BatchedStages final : public StagedModel {
 public:
  /// The description has its likelihood. That and the device must outlive it.
  BatchedStages(Device& device, const Description& model);

  double numbers(double replicas) const override { return replicas * static_cast<double>(width()); }
  void load(const Kernels& in_double, const Kernels& /*in_single*/, const SamplerPlan& plan) override {
    kernel_ = in_double.evaluate;
    wants_gradient_ = plan.keeps_gradient();
  }
  void evaluate(const Launch& launch, Precision precision, bool has_data) override;
  void report(const Launch& launch) override { launch_model(launch, {}); }

 private:
  /// Memory that serves again, unless the caller's function has kept it.
  struct Room {
    Buffer buffer;
    std::size_t bytes = 0;
    void* reserve(std::size_t wanted, const std::function<Buffer(std::size_t)>& allocate);
  };

  /// The positions, and a value and a gradient for the likelihood and for any prior.
  std::int64_t width() const {
    return parameters_ + (likelihood_.prior ? 2 : 1) * (std::int64_t{parameters_} + 1);
  }
  void launch_model(const Launch& launch, const BatchView& view);
  void call(const std::function<void(const Batch&)>& function, Batch batch);

  Device& device_;
  const BatchedLikelihood& likelihood_;
  int parameters_;
  Kernel kernel_;
  bool wants_gradient_ = false;
  Room batch_;
  std::vector<std::byte> target_;  ///< a BatchView, and then the model's
  Room on_host_;                   ///< the batch, where the chains are on a GPU and the likelihood is not
};

}  // namespace mc::detail
