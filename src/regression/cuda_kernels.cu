// Regressions as CUDA threads.
#include <manychain/detail/instantiate.hpp>
#include <manychain/kernels/cuda/launcher.cuh>
#include <manychain/kernels/regression/binary_target.hpp>

#include "regression/kernels.hpp"

namespace mc::detail {

std::vector<Kernels> regression_cuda_kernels(Move move, std::span<const Precision> precisions,
                                             bool is_binary) {
  return instantiate(move, precisions, [=]<class M, class Real>(M, Real) {
    Kernels kernels = cuda_kernels<RegressionTarget, M, Real>();
    if constexpr (std::is_same_v<M, Hamiltonian> && is_single<Real>) {
      if (is_binary) kernels.advance.cuda = cuda_kernel<Advance<M>, BinaryTarget, Real>().cuda;
    }
    return kernels;
  });
}

}  // namespace mc::detail
