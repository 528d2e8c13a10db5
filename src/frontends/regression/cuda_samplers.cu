// A regression's other moves, as CUDA threads.
#include <manychain/kernels/compose/any_move.hpp>
#include <manychain/kernels/cuda/launcher.cuh>
#include <manychain/kernels/regression/gibbs.hpp>
#include <manychain/kernels/regression/selection.hpp>

#include "frontends/regression/kernels.hpp"

namespace mc::detail {

std::vector<Kernels> regression_cuda_samplers(Move move, std::span<const Precision> precisions) {
  return instantiate(precisions, [=]<class Real>(Real) {
    if (move == Move::gibbs) return cuda_kernels<RegressionTarget, Composed<RegressionGibbs>, Real>();
    if (is_listed(move)) return cuda_kernels<RegressionTarget, Whole<AnyMove>, Real>();
    return cuda_kernels<SelectionTarget, Composed<SelectionSampler>, Real>();
  });
}

}  // namespace mc::detail
