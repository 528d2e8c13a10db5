// The transforms of constrained parameters on vector lanes, for the models that `manychain run` compiles.
#include <manychain/detail/cpu_density.hpp>

namespace mc::detail {

MC_LIBRARY_TRANSFORMS(, sizeof(xsimd::batch<float>))

}  // namespace mc::detail
