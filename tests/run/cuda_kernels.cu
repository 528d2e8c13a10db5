// The known target as CUDA threads.
#include <manychain/kernels/cuda/launcher.cuh>

#include "run/known_target.hpp"

std::vector<mc::detail::Kernels> mc::test::known_cuda_kernels(Move move,
                                                              std::span<const Precision> precisions) {
  return detail::instantiate(precisions, [=]<class Real>(Real) {
    if (move == Move::nuts)
      return detail::cuda_kernels<KnownTarget, Tampered<OneWay<detail::NoUTurn>>, Real>();
    return move == Move::hmc
               ? detail::cuda_kernels<KnownTarget, Tampered<OneWay<detail::Hamiltonian>>, Real>()
               : detail::cuda_kernels<KnownTarget, Tampered<detail::RandomWalk>, Real>();
  });
}
