// Variates for all the chains of a vector at once, for moves that need many of them.
#pragma once

#include <manychain/kernels/math/special.hpp>
#include <manychain/kernels/random/stream.hpp>

namespace mc::detail {

/// With rate 1, by Marsaglia and Tsang's rejection. It uses up the stream, so give it a split one.
template <class Lane>
MC_OUTLINE Lane gamma_on_lanes(double shape, Stream<Lane> random) {
  const Lane base(shape + (shape < 1 ? 1 : 0) - 1.0 / 3);
  const Lane spread = Lane(1) / math::sqrt(Lane(9) * base);
  Lane result(-1);
  // A try fails with a probability under 0.05.
  MC_NO_UNROLL
  for (int tries = 0; tries < 32 && math::any(result < Lane(0)); ++tries) {
    Lane numbers[4];
    random.uniforms(numbers);
    make_normal(numbers[0], numbers[1]);
    const Lane w = spread * numbers[0];
    // Written about w = 0, so that a shape of a million still leaves single precision its digits.
    const Lane log_ratio =
        Lane(0.5) * numbers[0] * numbers[0] + base * (Lane(3) * (math::log1p(w) - w) - w * w * (Lane(3) + w));
    Lane value = base * (Lane(1) + w) * (Lane(1) + w) * (Lane(1) + w);
    if (shape < 1) value *= math::exp(math::log(numbers[3]) / Lane(shape));
    result =
        math::select(result < Lane(0) && w > Lane(-1) && math::log(numbers[2]) < log_ratio, value, result);
  }
  return result;
}

/// A standard normal above -depth, by inverting its distribution function: no chain waits for another.
template <class Lane>
class NormalAbove {
 public:
  /// The logs of the mass that is kept, and of the mass that is cut off.
  MC_INLINE NormalAbove(Lane log_kept, Lane log_cut)
      : log_kept_(log_kept), kept_(math::exp(log_kept)), cut_(math::exp(log_cut)) {}

  MC_INLINE Lane operator()(Lane uniform) const {
    // The smaller tail is inverted, in logs, so that a cut 40 sds out loses nothing.
    const auto is_upper = uniform * kept_ < Lane(0.5);
    const Lane lower = math::max(cut_ + (Lane(1) - uniform) * kept_, Lane(1e-30));
    const Lane log_tail =
        math::log(math::select(is_upper, uniform, lower)) + math::select(is_upper, log_kept_, Lane(0));
    // Hastings's rational guess is good to 5e-4, and one step of Halley's method cubes that.
    const Lane root = math::sqrt(Lane(-2) * log_tail);
    const Lane guess = math::max(root - math::polynomial(root, 0.010328, 0.802853, 2.515517) /
                                            math::polynomial(root, 0.001308, 0.189269, 1.432788, 1.0),
                                 Lane(0));
    const Lane scaled_tail = Lane(0.5) * math::erfcx(guess * Lane(0.70710678118654752440));
    const Lane mills = scaled_tail * Lane(2.50662827463100050242);
    const Lane excess = math::log(scaled_tail) - Lane(0.5) * guess * guess - log_tail;
    const Lane size = guess + excess * mills * (Lane(1) - Lane(0.5) * excess * (Lane(1) - guess * mills));
    return math::select(is_upper, size, -size);
  }

 private:
  Lane log_kept_, kept_, cut_;
};

}  // namespace mc::detail
