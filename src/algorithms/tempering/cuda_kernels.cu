// Changes of rung as CUDA threads.
#include <manychain/kernels/cuda/launcher.cuh>
#include <manychain/kernels/tempering/jump.hpp>
#include <manychain/kernels/tempering/leg.hpp>

#include "algorithms/tempering/kernels.hpp"

mc::detail::RungKernels mc::detail::cuda_rung_kernels() {
  return {cuda_kernel<Swap<MetropolisSwap>, SwapPlan, double>(),
          cuda_kernel<Jump, JumpPlan, double>(),
          cuda_kernel<DecideByMixture, MixtureStep, double>(),
          cuda_kernel<SwapOnLeg, LegPlan, double>(),
          {cuda_kernel<ProposeByMixture, MixtureStep, float>(),
           cuda_kernel<ProposeByMixture, MixtureStep, double>()},
          {cuda_kernel<WeighOnLeg, LegPlan, float>(), cuda_kernel<WeighOnLeg, LegPlan, double>()}};
}
