// The schools with a batched likelihood, in a build without CUDA.
#if !MANYCHAIN_HAS_CUDA
#include "batched/schools_kernels.hpp"
#endif
