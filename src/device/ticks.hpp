// The kernels of the moves that can be staged. They know no model, so the library holds them.
#pragma once

#include <manychain/kernels/compose/launch.hpp>

namespace mc::detail {

Kernel cpu_tick(Move move);
Kernel cuda_tick(Move move);

}  // namespace mc::detail
