// The model of plain bounds on vector lanes.
#include "frontends/batched/kernels.hpp"

mc::detail::Kernel mc::detail::cpu_box_kernel() { return batched_kernel<Box>(Backend::cpu); }
