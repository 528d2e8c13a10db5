// The known target as CUDA threads.
#include <manychain/detail/instantiate.hpp>
#include <manychain/kernels/cuda/launcher.cuh>

#include "run/known_target.hpp"

std::vector<mc::detail::Kernels> mc::test::known_cuda_kernels(Move move,
                                                              std::span<const Precision> precisions) {
  return detail::instantiate(move, precisions, []<class M, class Real>(M, Real) {
    return detail::cuda_kernels<KnownTarget, Tampered<M>, Real>();
  });
}
