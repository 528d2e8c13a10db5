// Changes of rung on the CPU.
#include <manychain/kernels/cpu/launcher.hpp>
#include <manychain/kernels/tempering/jump.hpp>
#include <manychain/kernels/tempering/leg.hpp>

#include "algorithms/tempering/kernels.hpp"

mc::detail::RungKernels mc::detail::cpu_rung_kernels() {
  return {
      cpu_kernel<Swap<MetropolisSwap>, SwapPlan, Lanes<double>>(),
      cpu_kernel<Jump, JumpPlan, double>(),
      cpu_kernel<DecideByMixture, MixtureStep, Lanes<double>>(),
      cpu_kernel<SwapOnLeg, LegPlan, Lanes<double>>(),
      {cpu_kernel<ProposeByMixture, MixtureStep, Lanes<float>>(),
       cpu_kernel<ProposeByMixture, MixtureStep, Lanes<double>>()},
      {cpu_kernel<WeighOnLeg, LegPlan, Lanes<float>>(), cpu_kernel<WeighOnLeg, LegPlan, Lanes<double>>()}};
}
