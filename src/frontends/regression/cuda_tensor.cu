// The kernel of a large regression's rows on tensor cores. It alone is compiled for compute capability 8.0.
#include <manychain/kernels/regression/tiled.cuh>
#include <manychain/kernels/tiles/tensor_products.cuh>

#include "frontends/regression/tiles.hpp"

const void* mc::detail::evaluate_chunks_on_tensor_cores() {
  return reinterpret_cast<const void*>(evaluate_chunks<float, TensorProducts>);
}
