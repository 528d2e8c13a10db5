// Staged evaluation as CUDA threads.
#include <manychain/kernels/staged/tick.hpp>

#include "frontends/batched/kernels.hpp"

mc::detail::Kernels mc::detail::staged_cuda_kernels(Move move) {
  return {cuda_kernel<AroundBatch, BatchedTarget<ModelTarget<Box>>, double>(),
          of_staged_move(move, []<class M>(M) { return cuda_kernel<Tick<M>, StagedState, double>(); })};
}
