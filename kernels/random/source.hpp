// Uniform, exponential and normal numbers, of which all other variates are made.
//
// A stream's uniform has 32 bits. Used once, it would cut an exponential off at 23 and a normal at
// 6.8, and make both coarse well before. So a number that falls near an end takes more bits.
#pragma once

#include <cstdint>

#include <manychain/kernels/random/stream.hpp>

namespace mc::detail::variates {

/// `Blocks` gives four uniforms at a time, as Stream<double> does.
template <class Blocks>
class Source {
 public:
  MC_INLINE explicit Source(const Blocks& blocks) : blocks_(blocks) {}

  /// On (0, 1), in steps of 2^-32.
  MC_INLINE double uniform() {
    if (left_ == 0) refill();
    const double value = values_[0];
    values_[0] = values_[1];
    values_[1] = values_[2];
    values_[2] = values_[3];
    --left_;
    return value;
  }

  /// On (0, 1), in steps of 2^-52.
  MC_INLINE double wide_uniform() {
    const double high = uniform() - 0x1p-33;
    return high + (math::floor(uniform() * 0x1p20) + 0.5) * 0x1p-52;
  }

  /// On (0, 1), with 24 significant bits or more however small it is: for logarithms and rare events.
  MC_INLINE double deep_uniform() {
    const double value = uniform();
    return value > edge ? value : under_edge();
  }

  MC_INLINE double exponential() {
    const double value = deep_uniform();
    return value < 1 - edge ? -math::log(value) : -math::log1p(-under_edge());
  }

  MC_INLINE double normal() {
    has_spare_ = !has_spare_;
    if (!has_spare_) return spare_;
    double first = deep_uniform();
    spare_ = uniform();
    make_normal(first, spare_);
    return first;
  }

  /// Lemire's method: it redraws the few words that would favour some results.
  MC_INLINE std::uint32_t below(std::uint32_t count) {
    for (;;) {
      const std::uint64_t product = static_cast<std::uint64_t>(uniform() * 0x1p32) * count;
      const auto rest = static_cast<std::uint32_t>(product);
      if (rest >= count || rest >= (0U - count) % count) return static_cast<std::uint32_t>(product >> 32);
    }
  }

 private:
  static constexpr double edge = 0x1p-8;

  /// Out of line, or each use of a uniform would hold a copy of the generator.
  MC_NOINLINE void refill() {
    blocks_.uniforms(values_);
    left_ = 4;
  }

  /// Given that a uniform is under the edge, it is the edge times a new uniform.
  MC_NOINLINE double under_edge() {
    for (double scale = edge;; scale *= edge) {
      const double value = uniform();
      if (value > edge || scale < 0x1p-960) return scale * value;
    }
  }

  Blocks blocks_;
  double values_[4] = {};
  double spare_ = 0;
  int left_ = 0;
  bool has_spare_ = false;
};

/// Whether a number can be a scale, a rate or a shape.
MC_INLINE bool is_positive(double x) { return x > 0 && x < math::infinity; }

MC_INLINE double clamp(double x, double lower, double upper) { return math::min(math::max(x, lower), upper); }

}  // namespace mc::detail::variates
