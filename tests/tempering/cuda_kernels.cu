// The paths as CUDA threads.
#include <manychain/kernels/cuda/launcher.cuh>
#include <manychain/kernels/moves/hamiltonian.hpp>

#include "tempering/paths.hpp"

mc::test::PathKernels mc::test::cuda_path_kernels() {
  using Target = detail::ModelTarget<Paths>;
  return {detail::cuda_kernels<Target, detail::Whole<detail::Hamiltonian>, float>(),
          detail::cuda_kernels<Target, detail::Whole<detail::Hamiltonian>, double>(),
          detail::cuda_kernel<detail::Swap<InvertedSwap>, detail::SwapPlan, double>()};
}
