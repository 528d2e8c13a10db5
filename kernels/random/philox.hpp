// Philox4x32-10: 128 random bits from a seed, a chain's number and a counter.
//
// On a GPU it is cuRAND's, with the chain as the subsequence and four times the counter as the
// offset. The CPU computes the same bits, and so does code from NVRTC, which has no cuRAND headers. No
// generator state is ever stored.
#pragma once

#include <cstdint>

#if defined(__CUDACC__) && !defined(__CUDACC_RTC__)
#include <curand_kernel.h>
#endif

#include <manychain/kernels/core/qualifiers.hpp>

namespace mc::detail {

/// A Word holds 32 bits in the low half of 64, so that it has room for a product. The high half
/// may hold anything. `multiply` gives the full product of the low half and a constant.
template <class Word, class Multiply>
MC_INLINE void philox_rounds(std::uint64_t seed, Word (&words)[4], Multiply multiply) {
  auto low_key = static_cast<std::uint32_t>(seed);
  auto high_key = static_cast<std::uint32_t>(seed >> 32);
  MC_UNROLL
  for (int round = 0; round < 10; ++round) {
    const Word first = multiply(words[0], 0xD2511F53U);
    const Word second = multiply(words[2], 0xCD9E8D57U);
    words[0] = (second >> 32) ^ words[1] ^ Word(low_key);
    words[1] = second;
    words[2] = (first >> 32) ^ words[3] ^ Word(high_key);
    words[3] = first;
    low_key += 0x9E3779B9U;
    high_key += 0xBB67AE85U;
  }
}

MC_INLINE void philox(std::uint64_t seed, std::uint64_t chain, std::uint64_t counter,
                      std::uint32_t (&bits)[4]) {
#if defined(__CUDA_ARCH__) && !defined(__CUDACC_RTC__)
  // The state never leaves this function, so the compiler keeps only the one block that is read.
  curandStatePhilox4_32_10_t state;
  curand_init(seed, chain, 4 * counter, &state);
  const uint4 block = curand4(&state);
  bits[0] = block.x;
  bits[1] = block.y;
  bits[2] = block.z;
  bits[3] = block.w;
#else
  std::uint64_t words[4] = {counter, counter >> 32, chain, chain >> 32};
  philox_rounds(seed, words, [](std::uint64_t word, std::uint64_t by) { return (word & 0xFFFFFFFFU) * by; });
  for (int k = 0; k < 4; ++k) bits[k] = static_cast<std::uint32_t>(words[k]);
#endif
}

/// The bits as a number in (0, 1]: (bits + 1/2) / 2^32, with the last bit dropped in single precision.
template <class Real>
MC_INLINE Real to_uniform(std::uint32_t bits) {
  if constexpr (sizeof(Real) == 4) {
    return (static_cast<float>(static_cast<std::int32_t>(bits >> 1)) + 0.5F) * 0x1p-31F;
  } else {
    return (bits + 0.5) * 0x1p-32;
  }
}

}  // namespace mc::detail
