// The rows of a logistic regression with one trial in each: the commonest costly model, so it has a loop
// of its own.
//
// The host has negated each row whose response is 0, so a row's log likelihood is -log(1 + exp(-t)) of its
// predictor t. A tile's logarithms are taken as one, of a product that is at most 2 to its height.
#pragma once

#include <manychain/kernels/math/tile.hpp>
#include <manychain/kernels/target.hpp>

namespace mc::detail {

/// The offset of the rows that fill the last tile. They are certain, so they add nothing.
inline constexpr double certain_predictor = 80;

/// Returns the log likelihood of `height` rows, and adds `power` times its gradient.
template <Want want, int height, int stride, class Lane>
MC_INLINE Lane add_binary_tile(const RealOf<Lane>* entries, const RealOf<Lane>* offsets, int columns,
                               Array<Lane> position, Array<Lane> gradient, Lane power) {
  const auto& starts = *reinterpret_cast<const TileColumn<RealOf<Lane>, height>*>(offsets);
  Lane sums[height];
  MC_UNROLL
  for (int r = 0; r < height; ++r) sums[r] = Lane(starts.entries[r]);
  multiply_tile<stride>(entries, position, 0, columns, sums);

  Lane product(1);
  Lane twice_negatives(0);
  MC_UNROLL
  for (int r = 0; r < height; ++r) {
    const Lane predictor = sums[r];
    if constexpr (want == Want::gradient) {
      sums[r] = math::quick_ratio(power, Lane(1) + math::quick_exp(predictor));
    } else {
      const Lane size = math::abs(predictor);
      const Lane small = math::quick_exp(-size);
      const Lane denominator = Lane(1) + small;
      product *= denominator;
      twice_negatives += predictor - size;
      sums[r] = math::quick_ratio(math::select(predictor > Lane(0), power * small, power), denominator);
    }
  }
  if constexpr (want != Want::value) add_transposed_tile<stride>(entries, sums, columns, gradient);
  return Lane(0.5) * twice_negatives - math::log(product);
}

}  // namespace mc::detail
