// Changes of rung as CUDA threads.
#include <manychain/kernels/cuda/launcher.cuh>
#include <manychain/kernels/tempering/jump.hpp>

#include "algorithms/tempering/kernels.hpp"

mc::detail::RungKernels mc::detail::cuda_rung_kernels() {
  return {cuda_kernel<Swap<MetropolisSwap>, SwapPlan, double>(), cuda_kernel<Jump, JumpPlan, double>()};
}
