// Staged evaluation on vector lanes.
#include <manychain/kernels/staged/tick.hpp>

#include "frontends/batched/kernels.hpp"

mc::detail::Kernels mc::detail::staged_cpu_kernels(Move move) {
  return {batched_kernel<Box>(Backend::cpu),
          of_staged_move(move, []<class M>(M) { return cpu_kernel<Tick<M>, StagedState, Lanes<double>>(); })};
}
