// Regressions as CUDA threads.
#include <manychain/detail/instantiate.hpp>
#include <manychain/kernels/cuda/launcher.cuh>
#include <manychain/kernels/regression/target.hpp>

#include "regression/kernels.hpp"

namespace mc::detail {

std::vector<Kernels> regression_cuda_kernels(Move move, std::span<const Precision> precisions) {
  return instantiate(move, precisions,
                     []<class M, class Real>(M, Real) { return cuda_kernels<RegressionTarget, M, Real>(); });
}

}  // namespace mc::detail
