// The model of plain bounds as CUDA threads.
#include "frontends/batched/kernels.hpp"

mc::detail::Kernel mc::detail::cuda_box_kernel() {
  return cuda_kernel<AroundBatch, BatchedTarget<ModelTarget<Box>>, double>();
}
