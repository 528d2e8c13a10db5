// A regression's other moves, on vector lanes.
#include <manychain/detail/instantiate.hpp>
#include <manychain/kernels/cpu/launcher.hpp>
#include <manychain/kernels/jump/selection.hpp>
#include <manychain/kernels/regression/gibbs.hpp>

#include "regression/kernels.hpp"

namespace mc::detail {

std::vector<Kernels> regression_cpu_samplers(std::span<const Precision> precisions) {
  return instantiate<Composed<RegressionSampler>>(
      precisions, []<class M, class Real>(M, Real) { return cpu_kernels<RegressionTarget, M, Real>(); });
}

std::vector<Kernels> regression_cpu_selection(std::span<const Precision> precisions) {
  return instantiate<Composed<SelectionSampler>>(
      precisions, []<class M, class Real>(M, Real) { return cpu_kernels<SelectionTarget, M, Real>(); });
}

}  // namespace mc::detail
