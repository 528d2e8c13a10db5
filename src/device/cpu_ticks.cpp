// The staged moves on vector lanes.
#include <manychain/kernels/cpu/launcher.hpp>
#include <manychain/kernels/staged/moves.hpp>

#include "device/ticks.hpp"

mc::detail::Kernel mc::detail::cpu_tick(Move move) {
  return of_staged_move(move,
                        []<class Task>(Task) { return cpu_kernel<Task, StagedState, Lanes<double>>(); });
}
