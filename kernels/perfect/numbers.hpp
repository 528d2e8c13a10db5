// The random numbers of one sweep of one draw. They can be asked for again, so none is stored.
#pragma once

#include <cstdint>

#include <manychain/kernels/perfect/update.hpp>
#include <manychain/kernels/random/stream.hpp>

namespace mc::detail {

/// The chains of a vector are each at a draw and a sweep of their own, so each has its own counter: that of
/// the sweep's block in the Stream of its iteration. A sweep's later blocks are those of the chain's streams
/// for other rungs, of which perfect sampling has none.
template <class Lane>
class SweepNumbers {
 public:
  MC_INLINE SweepNumbers(std::uint64_t seed, std::int64_t first_chain) : seed_(seed), chain_(first_chain) {}

  MC_INLINE void place(int l, std::int64_t iteration, int sweep) {
    const int index = is_single<Lane> ? l / 2 + l % 2 * width_of<Lane> / 2 : l;
    counters_[index] = (static_cast<std::uint64_t>(iteration) << iteration_shift) + sweep;
  }

  MC_INLINE Lane next() {
    if (used_++ % 4 == 0) refill();
    const Lane value = values_[0];
    values_[0] = values_[1];
    values_[1] = values_[2];
    values_[2] = values_[3];
    return under_one(value);
  }

 private:
  MC_INLINE void refill() {
    if constexpr (is_scalar<Lane>) {
      std::uint32_t bits[4];
      philox(seed_, chain_, counters_[0], bits);
      MC_UNROLL
      for (int k = 0; k < 4; ++k) values_[k] = to_uniform<Lane>(bits[k]);
    } else {
      lanes_uniforms(seed_, chain_, static_cast<const std::uint64_t*>(counters_), values_);
    }
    chain_ += std::int64_t{1} << 32;
  }

  std::uint64_t seed_;
  std::int64_t chain_;
  std::uint64_t counters_[width_of<Lane>] = {};
  Lane values_[4] = {Lane(0), Lane(0), Lane(0), Lane(0)};
  unsigned used_ = 0;
};

}  // namespace mc::detail
