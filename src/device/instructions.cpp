// It is compiled with the kernels, once for each level, so that the compiler's macros are theirs.
#include "device/instructions.hpp"

mc::detail::Instructions mc::detail::kernel_instructions() {
#if defined(__AVX512F__)
  return {"AVX-512", MANYCHAIN_MARCH};
#elif defined(__AVX2__)
  return {"AVX2", MANYCHAIN_MARCH};
#elif defined(__AVX__)
  return {"AVX", MANYCHAIN_MARCH};
#elif defined(__SSE4_1__)
  return {"SSE4", MANYCHAIN_MARCH};
#elif defined(__SSE2__)
  return {"SSE2", MANYCHAIN_MARCH};
#elif defined(__ARM_NEON)
  return {"NEON", MANYCHAIN_MARCH};
#else
  return {"vectors", MANYCHAIN_MARCH};
#endif
}
