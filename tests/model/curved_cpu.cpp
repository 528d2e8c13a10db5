// The curved posteriors, in a build without CUDA.
#if !MANYCHAIN_HAS_CUDA
#include "model/curved_kernels.hpp"
#endif
