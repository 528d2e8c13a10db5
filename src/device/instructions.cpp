// It is compiled with the kernels, once for each level, so that the compiler's macros are theirs.
#include "device/instructions.hpp"

#include <manychain/kernels/cpu/lanes.hpp>

namespace mc::detail {

Instructions kernel_instructions() {
#if defined(__AVX512F__)
  const char* const vectors = "AVX-512";
#elif defined(__AVX2__)
  const char* const vectors = "AVX2";
#elif defined(__AVX__)
  const char* const vectors = "AVX";
#elif defined(__SSE4_1__)
  const char* const vectors = "SSE4";
#elif defined(__SSE2__)
  const char* const vectors = "SSE2";
#elif defined(__ARM_NEON)
  const char* const vectors = "NEON";
#else
  const char* const vectors = "vectors";
#endif
  return {vectors, MANYCHAIN_MARCH, sizeof(xsimd::batch<float>)};
}

}  // namespace mc::detail
