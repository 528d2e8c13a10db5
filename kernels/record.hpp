// Records a draw on the device.
#pragma once

#include <cstdint>

#include <manychain/kernels/launch.hpp>
#include <manychain/kernels/math/lane.hpp>

namespace mc::detail {

/// Adds a draw to the chain's sums, and stores it if it is one of those kept. The sums are in double
/// and about a center near the mean, so that a mean of 1e8 costs a variance of 1e-4 no digits.
template <class Lane, class Variable>
MC_INLINE void record_draw(const Recording& recording, int count, std::int64_t index, std::int64_t draw,
                           Variable variable) {
  const Keep& keep = recording.keep;
  const bool kept = index < keep.chains && draw % keep.thin == 0;
  double* const slot = kept ? keep.values + draw / keep.thin * count * keep.chains + index : nullptr;
  MC_NO_UNROLL
  for (int k = 0; k < count; ++k) {
    const Spread<Lane> spread(variable(k));
    const double center = recording.center[k];
    double* __restrict__ sums = recording.sums.at(k, index);
    double* __restrict__ squares = recording.sums.at(count + k, index);
    double* __restrict__ fourths = recording.sums.at(2 * count + k, index);
    for (int l = 0; l < width_of<Lane>; ++l) {
      const double deviation = spread.values[l] - center;
      const double square = deviation * deviation;
      sums[l] += deviation;
      squares[l] += square;
      fourths[l] += square * square;
    }
    if (!kept) continue;
    for (int l = 0; l < width_of<Lane> && index + l < keep.chains; ++l) {
      slot[k * keep.chains + l] = spread.values[l];
    }
  }
}

}  // namespace mc::detail
