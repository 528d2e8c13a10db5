// The sampling kernels that gpu_counts.py gives to ptxas, in single precision, as the command has them.
#include <manychain/detail/model_target.hpp>
#include <manychain/kernels/compose/whole.hpp>
#include <manychain/kernels/cuda/launcher.cuh>
#include <manychain/kernels/moves/hamiltonian.hpp>
#include <manychain/kernels/regression/binary_target.hpp>

#include "../../examples/liang_wong.hpp"
#include "../peers/logistic.hpp"

namespace mc::detail {

Kernel kernels[] = {cuda_kernel<Advance<Whole<Hamiltonian>>, BinaryTarget, float>(),
                    cuda_kernel<Advance<Whole<Hamiltonian>>, ModelTarget<::Logistic>, float>(),
                    cuda_kernel<Advance<Whole<Hamiltonian>, false>, ModelTarget<LiangWong>, float>()};

}  // namespace mc::detail
