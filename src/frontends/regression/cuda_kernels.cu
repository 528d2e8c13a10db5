// A regression's common moves and NUTS, as CUDA threads.
#include <manychain/kernels/compose/whole.hpp>
#include <manychain/kernels/cuda/launcher.cuh>
#include <manychain/kernels/moves/hamiltonian.hpp>
#include <manychain/kernels/moves/no_u_turn.hpp>
#include <manychain/kernels/regression/binary_target.hpp>
#include <manychain/kernels/regression/split.cuh>

#include "frontends/regression/kernels.hpp"

namespace mc::detail {

std::vector<Kernels> regression_cuda_kernels(Move move, std::span<const Precision> precisions,
                                             bool is_binary) {
  return instantiate(precisions, [=]<class Real>(Real) {
    if (move == Move::random_walk) return cuda_kernels<RegressionTarget, Whole<RandomWalk>, Real>();
    // Among the other moves' one kernel it could not run ahead.
    if (move == Move::nuts) return cuda_kernels<RegressionTarget, Whole<NoUTurn>, Real>();
    Kernels kernels = cuda_kernels<RegressionTarget, Whole<Hamiltonian>, Real>();
    if constexpr (is_single<Real>) {
      if (is_binary)
        kernels.advance.cuda = cuda_kernel<Advance<Whole<Hamiltonian>>, BinaryTarget, Real>().cuda;
    }
    return kernels;
  });
}

}  // namespace mc::detail
