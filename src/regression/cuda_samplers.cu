// A regression's other moves, as CUDA threads.
#include <manychain/detail/instantiate.hpp>
#include <manychain/kernels/cuda/launcher.cuh>
#include <manychain/kernels/jump/selection.hpp>
#include <manychain/kernels/regression/gibbs.hpp>

#include "regression/kernels.hpp"

namespace mc::detail {

std::vector<Kernels> regression_cuda_samplers(std::span<const Precision> precisions) {
  return instantiate<Composed<RegressionSampler>>(
      precisions, []<class M, class Real>(M, Real) { return cuda_kernels<RegressionTarget, M, Real>(); });
}

std::vector<Kernels> regression_cuda_selection(std::span<const Precision> precisions) {
  return instantiate<Composed<SelectionSampler>>(
      precisions, []<class M, class Real>(M, Real) { return cuda_kernels<SelectionTarget, M, Real>(); });
}

}  // namespace mc::detail
