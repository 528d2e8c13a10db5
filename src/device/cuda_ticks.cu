// The staged moves as CUDA threads.
#include <manychain/kernels/cuda/launcher.cuh>
#include <manychain/kernels/staged/moves.hpp>

#include "device/ticks.hpp"

mc::detail::Kernel mc::detail::cuda_tick(Move move) {
  return of_staged_move(move, []<class Task>(Task) { return cuda_kernel<Task, StagedState, double>(); });
}
