// Philox in vector registers, for consecutive chains. It gives the numbers of random/philox.hpp.
#pragma once

#include <cstdint>

#include <manychain/kernels/cpu/lanes.hpp>
#include <manychain/kernels/random/philox.hpp>

namespace mc::detail {

/// xsimd has no widening multiply.
template <class Words>
Words multiply_low_halves(Words words, std::uint64_t by) {
#if defined(__AVX512F__)
  return _mm512_mul_epu32(words, Words(by));
#elif defined(__AVX2__)
  return _mm256_mul_epu32(words, Words(by));
#elif defined(__SSE2__) && !defined(__AVX__)
  return _mm_mul_epu32(words, Words(by));
#else
  return (words & Words(0xFFFFFFFFU)) * Words(by);
#endif
}

/// One counter for all chains, or one each. In single precision the even chains' come first, as half 0.
template <class Words>
Words counter_words(std::uint64_t counter, int /*half*/) {
  return Words(counter);
}
template <class Words>
Words counter_words(const std::uint64_t* counters, int half) {
  return Words::load_unaligned(counters + half * Words::size);
}

/// The four words of the chains first, first + step, ..., each in the low half of an element.
template <class Words>
void philox_words(std::uint64_t seed, std::uint64_t first, int step, Words counters, Words (&words)[4]) {
  static constexpr std::uint64_t indices[8] = {0, 1, 2, 3, 4, 5, 6, 7};
  const Words chains = Words(first) + multiply_low_halves(Words::load_unaligned(indices), step);
  words[0] = counters;
  words[1] = counters >> 32;
  words[2] = chains;
  words[3] = chains >> 32;
  philox_rounds(seed, words, [](Words word, std::uint64_t by) { return multiply_low_halves(word, by); });
}

template <class T, int bytes, class Counter>
void lanes_uniforms(std::uint64_t seed, std::uint64_t first_chain, Counter counter,
                    Lanes<T, bytes> (&uniforms)[4]) {
  using Lane = Lanes<T, bytes>;
  using Words = xsimd::batch<std::uint64_t>;
  const Words low_half(0xFFFFFFFFU);
  if constexpr (sizeof(T) == 4) {
    Words even[4];
    Words odd[4];
    philox_words(seed, first_chain, 2, counter_words<Words>(counter, 0), even);
    philox_words(seed, first_chain + 1, 2, counter_words<Words>(counter, 1), odd);
    for (int k = 0; k < 4; ++k) {
      const auto bits =
          Lane::template reinterpret<typename Lane::Bits>((even[k] & low_half) | (odd[k] << 32));
      const auto whole = Lane::template reinterpret<xsimd::batch<std::int32_t>>(bits >> 1);
      uniforms[k] = (Lane(xsimd::to_float(whole)) + 0.5F) * 0x1p-31F;
    }
  } else {
    Words words[4];
    philox_words(seed, first_chain, 1, counter_words<Words>(counter, 0), words);
    for (int k = 0; k < 4; ++k) {
      const Lane shifted = Lane::from_bits((words[k] & low_half) | Lane(0x1p52).bits());
      uniforms[k] = (shifted - (0x1p52 - 0.5)) * 0x1p-32;
    }
  }
}

}  // namespace mc::detail
