// A chain's random numbers for one iteration.
#pragma once

#include <cstdint>

#include <manychain/kernels/math/lane.hpp>
#include <manychain/kernels/random/philox.hpp>

namespace mc::detail {

/// Each iteration owns 2^26 blocks of four numbers, which leaves room for 2^36 iterations.
inline constexpr int iteration_shift = 26;
/// Each has a quarter of an iteration's blocks, so that none runs into another's.
enum class Purpose { move, scalar_code, prior_draw, change_of_rung };
inline constexpr std::uint64_t purpose_blocks = std::uint64_t{1} << (iteration_shift - 2);

/// sin(pi x / 2) on [-1, 1]: a Chebyshev fit, good to the last digit.
template <class Lane>
MC_INLINE Lane quarter_sine(Lane x) {
  if constexpr (is_single<Lane>) {
    return x * math::polynomial(x * x, 0.000151671704, -0.00467414384, 0.0796899183, -0.64596376, 1.57079632);
  } else {
    return x * math::polynomial(x * x, 5.8729757447999501e-12, -6.6844168318560843e-10, 5.6921364280986252e-8,
                                -3.5988430204672575e-6, 0.00016044118471309159, -0.0046817541353042553,
                                0.07969262624616564, -0.6459640975062462, 1.5707963267948966);
  }
}

/// Turns two uniforms into two independent normals, by Box and Muller.
template <class Lane>
MC_INLINE void make_normal(Lane& first, Lane& second) {
  const Lane radius = math::sqrt(Lane(-2) * math::log(first));
  const Lane quarters = math::fma(second, Lane(4), Lane(-2));
  const Lane from_axis = Lane(1) - math::abs(quarters);
  first = radius * quarter_sine(from_axis);
  second = math::select(quarters < Lane(0), -radius, radius) * quarter_sine(Lane(1) - math::abs(from_axis));
}

template <class Lane>
class Stream {
 public:
  /// A vector lane holds the chains from `chain` on.
  MC_INLINE Stream(std::uint64_t seed, std::int64_t chain, std::int64_t iteration,
                   Purpose purpose = Purpose::move)
      : seed_(seed),
        chain_(chain),
        counter_((static_cast<std::uint64_t>(iteration) << iteration_shift) +
                 (static_cast<std::uint64_t>(purpose) * purpose_blocks)) {}

  MC_INLINE std::int64_t chain() const { return chain_; }
  MC_INLINE std::int64_t iteration() const { return static_cast<std::int64_t>(counter_ >> iteration_shift); }
  /// Numbers for the scalar code of one chain of the vector.
  MC_INLINE Stream<double> of_one(int index) const {
    return {seed_, chain_ + index, iteration(), Purpose::scalar_code};
  }

  /// A stream under a key of its own, for a loop whose length differs from chain to chain. However far
  /// that reads, this stream's next numbers stay the same.
  MC_INLINE Stream split() {
    Stream child = *this;
    std::uint64_t key = seed_ + 0xD1B54A32D192ED03U * (counter_ % purpose_blocks + 1);
    key = (key ^ (key >> 30)) * 0xBF58476D1CE4E5B9U;
    key = (key ^ (key >> 27)) * 0x94D049BB133111EBU;
    child.seed_ = key ^ (key >> 31);
    use_block();
    return child;
  }

  /// The stream as it will be after so many calls of `uniforms`.
  MC_INLINE Stream ahead(int blocks) const {
    Stream later = *this;
    later.counter_ += blocks;
    return later;
  }

  /// Four uniforms on (0, 1].
  MC_INLINE void uniforms(Lane (&values)[4]) {
    if constexpr (is_scalar<Lane>) {
      std::uint32_t bits[4];
      philox(seed_, chain_, counter_, bits);
      MC_UNROLL
      for (int k = 0; k < 4; ++k) values[k] = to_uniform<Lane>(bits[k]);
    } else {
      lanes_uniforms(seed_, chain_, counter_, values);
    }
    use_block();
  }

  /// Calls use(index, value) with `count` standard normals.
  template <class Use>
  MC_INLINE void normals(int count, Use use) {
    MC_NO_UNROLL
    for (int first = 0; first < count; first += 4) {
      Lane values[4];
      uniforms(values);
      make_normal(values[0], values[1]);
      make_normal(values[2], values[3]);
      MC_UNROLL
      for (int k = 0; k < 4; ++k) {
        if (first + k < count) use(first + k, values[k]);
      }
    }
  }

 private:
  MC_INLINE void use_block() {
    // A loop that uses up its blocks goes on under another key, never into the next purpose's numbers.
    if (++counter_ % purpose_blocks == 0) {
      counter_ -= purpose_blocks;
      seed_ += 0x9E3779B97F4A7C15U;
    }
  }

  std::uint64_t seed_;
  std::int64_t chain_;
  std::uint64_t counter_;
};

}  // namespace mc::detail
