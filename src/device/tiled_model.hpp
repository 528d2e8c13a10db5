// Evaluates a C++ model or a Stan program for all chains at once, a chunk of its rows in each block.
#pragma once

#include <cstring>

#include "device/staging.hpp"

namespace mc::detail {

class TiledModel final : public StagedModel {
 public:
  static constexpr int fewest_chunks = 16, most_chunks = 256;
  /// Of all chunks and chains.
  static constexpr double most_numbers = 1 << 27;

  /// `columns` are those of the matrix that it multiplies in tiles, if it has one.
  TiledModel(Device& device, int chunks, int columns, const Shape& shape)
      : device_(device), columns_(columns), lanes_(shape.dimension + shape.workspace) {
    pass_.chunks = chunks;
  }

  double numbers(double /*replicas*/) const override {
    return static_cast<double>(rows_of(product_rows() + lanes_ + 2));
  }

  void load(const Kernels& in_double, const Kernels& in_single, const SamplerPlan& plan) override {
    target_.resize(sizeof pass_);
    target_.insert(target_.end(), plan.target.begin(), plan.target.end());
    in_double_ = in_double.tiled;
    in_single_ = in_single.tiled;
    memory_ = device_.allocate(static_cast<std::size_t>(numbers(0)) * sizeof(double));
    auto* const first = static_cast<double*>(memory_.get());
    pass_.products = first;
    pass_.lanes = first + rows_of(product_rows());
    pass_.totals = first + rows_of(product_rows() + lanes_);
  }

  /// The likelihood cannot be left out of a user's density.
  void evaluate(const Launch& request, Precision precision, bool /*has_data*/) override {
    const TiledKernels& kernels = precision == Precision::float32 ? in_single_ : in_double_;
    Launch launch = request;
    for_each_pass(launch, pass_, [&] {
      std::memcpy(target_.data(), &pass_, sizeof pass_);
      for (const auto& [kernel, rows] : {std::pair(kernels.evaluate_chunks, pass_.chunks),
                                         {kernels.add_chunks, launch.shape.dimension + 2}})
        device_.launch_blocks(kernel, std::int64_t{rows} * pass_.tiles(), Tiling::tile_chains, launch,
                              target_.data());
    });
  }

  void report(const Launch& launch) override {
    device_.launch(in_double_.report, launch, target_.data() + sizeof pass_);
  }

 private:
  int product_rows() const { return 2 * Tiling::padded(columns_); }
  /// The numbers of so many rows in every chunk.
  std::int64_t rows_of(std::int64_t rows) const { return rows * pass_.chunks * Tiling::most_chains; }

  Device& device_;
  ModelPass pass_;
  int columns_, lanes_;
  TiledKernels in_double_, in_single_;
  Buffer memory_;
  std::vector<std::byte> target_;  ///< the pass, and then the model's
};

}  // namespace mc::detail
