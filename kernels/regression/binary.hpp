// The rows of a logistic regression with one trial in each: the commonest costly model, so it has a loop
// of its own.
//
// The host has divided each row by log 2, and negated those whose response is 0. So a row's log likelihood is
// -log(1 + 2^-t) of its predictor t. A tile's logarithms are taken as one, of a product that is at most 2 to
// its height.
#pragma once

#include <manychain/kernels/math/tile.hpp>
#include <manychain/kernels/model/target.hpp>

namespace mc::detail {

/// The offset of the rows that fill the last tile. They are certain, so they add nothing.
inline constexpr double certain_predictor = 100;

/// Returns the log likelihood of some rows, and turns each predictor into its weight in the heated gradient.
template <Want want, int height, class Lane>
MC_INLINE Lane binary_rows(Lane (&sums)[height], Lane inverse_temperature) {
  const Lane weight = inverse_temperature * Lane(math::log_two);
  Lane product(1);
  Lane negatives(0);
  MC_UNROLL
  for (int r = 0; r < height; ++r) {
    const Lane predictor = sums[r];
    if constexpr (want == Want::gradient) {
      sums[r] = math::quick_ratio(weight, Lane(1) + math::quick_exp2(predictor));
    } else {
      const auto is_positive = predictor > Lane(0);
      const Lane small = math::quick_exp2(-math::abs(predictor));
      const Lane denominator = Lane(1) + small;
      product *= denominator;
      negatives += math::select(is_positive, Lane(0), predictor);
      sums[r] = math::quick_ratio(math::select(is_positive, weight * small, weight), denominator);
    }
  }
  return Lane(math::log_two) * negatives - math::log(product);
}

/// Returns the log likelihood of `height` rows, and adds its gradient times the inverse temperature.
template <Want want, int height, int stride, class Lane>
MC_INLINE Lane add_binary_tile(const RealOf<Lane>* entries, const RealOf<Lane>* offsets, int columns,
                               Array<Lane> position, Array<Lane> gradient, Lane inverse_temperature) {
  Lane sums[height];
  for_each_entry<height>(offsets, [&](int r, RealOf<Lane> offset) { sums[r] = Lane(offset); });
  multiply_tile<stride>(entries, position, 0, columns, sums);
  const Lane likelihood = binary_rows<want>(sums, inverse_temperature);
  if constexpr (want != Want::value) add_transposed_tile<stride>(entries, sums, columns, gradient);
  return likelihood;
}

template <Want want, int height, int stride, class Lane>
MC_INLINE Lane add_binary_rows(const RealOf<Lane>* design, const RealOf<Lane>* offsets, int rows, int columns,
                               Array<Lane> position, Array<Lane> gradient, Lane inverse_temperature,
                               RowShare share, Sum<Lane> total) {
  for_each_tile<height, stride>(design, rows, columns, share, [&](int top, const RealOf<Lane>* entries) {
    const Lane likelihood = add_binary_tile<want, height, stride>(entries, offsets + top, columns, position,
                                                                  gradient, inverse_temperature);
    if constexpr (want != Want::gradient) total += likelihood;
  });
  return total.value();
}

}  // namespace mc::detail
