// The model's own kernel evaluates the prior, in double, and each pass adds the rows.
#include "frontends/regression/tiles.hpp"

#include <algorithm>

#include <manychain/kernels/regression/tiled_pass.hpp>

#include "model/split.hpp"

namespace mc::detail {
namespace {

class TiledRegression final : public StagedModel {
 public:
  TiledRegression(Device& device, const RegressionTarget& target)
      : device_(device), prior_(target), pass_{{}, target} {
    // Enough chunks for one tile of chains to fill a GPU, and each long enough to repay its sums.
    constexpr int most_chunks = 512;
    constexpr int fewest_steps = 4;
    const int steps = (target.rows - 1) / TiledPass::step_rows + 1;
    pass_.chunk_rows = TiledPass::step_rows * std::max(fewest_steps, (steps - 1) / most_chunks + 1);
    pass_.chunks = (target.rows - 1) / pass_.chunk_rows + 1;
    prior_.rows = 0;
  }

  double numbers(double /*replicas*/) const override {
    return static_cast<double>(TiledPass::most_chains * memory_rows());
  }

  void load(const Kernels& in_double, const Kernels& /*in_single*/, const SamplerPlan& /*plan*/) override {
    of_prior_ = in_double.evaluate;
#if MANYCHAIN_HAS_CUDA
    in_double_ = tiled_kernels(Precision::float64);
    in_single_ = tiled_kernels(Precision::float32);
    // The products take twice the multiply-adds there. That pays on the GPUs of data centres, whose TF32 is
    // eight times as fast as their single precision, and not on others, where it is at most twice.
    const int capability = device_.capability();
    if (capability == 80 || (capability >= 90 && capability < 110))
      in_single_.evaluate_chunks = evaluate_chunks_on_tensor_cores();
#endif
    memory_ = device_.allocate(TiledPass::most_chains * memory_rows() * sizeof(double));
    Grid next{static_cast<double*>(memory_.get()), TiledPass::most_chains};
    pass_.coefficients = next.at(0, 0);
    pass_.gradients = next.at(pass_.padded_columns(), 0);
    pass_.totals = next.at(std::int64_t{1 + pass_.chunks} * pass_.padded_columns(), 0);
  }

  void evaluate(const Launch& request, Precision precision, bool has_data) override {
    Launch launch = request;
    launch.recording = {};
    device_.launch(of_prior_, launch, &prior_);
    const TiledKernels& kernels = precision == Precision::float32 ? in_single_ : in_double_;
    if (!has_data) return;
    for_each_pass(launch, pass_, [&] {
      for (const auto& [kernel, rows] : {std::pair(kernels.copy_coefficients, pass_.padded_columns()),
                                         {kernels.evaluate_chunks, pass_.chunks},
                                         {kernels.add_chunks, launch.shape.dimension + 1}})
        device_.launch_blocks(kernel, std::int64_t{rows} * pass_.tiles(), Tiling::tile_chains, launch,
                              &pass_);
    });
  }

  void report(const Launch& launch) override { device_.launch(in_double_.report, launch, &prior_); }

 private:
  std::int64_t memory_rows() const {
    return pass_.padded_columns() +
           std::int64_t{pass_.chunks} * (pass_.padded_columns() + TiledPass::total_rows);
  }

  Device& device_;
  RegressionTarget prior_;
  TiledPass pass_;
  Kernel of_prior_;
  TiledKernels in_single_, in_double_;
  Buffer memory_;
};

}  // namespace

bool suits_tiles(const RegressionTarget& target, const Options& options) {
  const bool has_trajectory =
      options.move == Move::automatic || options.move == Move::hmc || options.move == Move::nuts;
  if (!has_trajectory || target.groups > 0 || target.rows == 0 || target.columns == 0) return false;
  return takes_tiles(target.rows, target.columns);
}

StagedModel* stage_in_tiles(const RegressionTarget& target, Storage& storage) {
  return storage.hold(std::make_unique<TiledRegression>(storage.device(), target)).get();
}

}  // namespace mc::detail
