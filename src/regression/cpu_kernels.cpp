// Regressions on vector lanes.
#include <manychain/detail/instantiate.hpp>
#include <manychain/kernels/cpu/launcher.hpp>
#include <manychain/kernels/regression/target.hpp>

#include "regression/kernels.hpp"

namespace mc::detail {

std::vector<Kernels> regression_cpu_kernels(Move move, std::span<const Precision> precisions) {
  return instantiate(move, precisions,
                     []<class M, class Real>(M, Real) { return cpu_kernels<RegressionTarget, M, Real>(); });
}

}  // namespace mc::detail
