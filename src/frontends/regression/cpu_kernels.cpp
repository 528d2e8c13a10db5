// Regressions on vector lanes.
#include <manychain/detail/cpu_density.hpp>
#include <manychain/kernels/cpu/launcher.hpp>
#include <manychain/kernels/moves/list.hpp>
#include <manychain/kernels/regression/gibbs.hpp>
#include <manychain/kernels/regression/selection.hpp>

#include "frontends/regression/kernels.hpp"

namespace mc::detail {

std::vector<Kernels> regression_cpu_kernels(Move move, std::span<const Precision> precisions) {
  return instantiate(precisions, [=]<class Real>(Real) {
    switch (move) {
#define MC_MOVE(name, M) \
  case Move::name:       \
    return pointer_kernels<RegressionTarget, M, Real>(move);
#include <manychain/kernels/moves/list.hpp>
      case Move::gibbs: return cpu_kernels<RegressionTarget, Composed<RegressionGibbs>, Real>();
      default: return cpu_kernels<SelectionTarget, Composed<SelectionSampler>, Real>();
    }
  });
}

}  // namespace mc::detail
