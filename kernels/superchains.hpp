// Work across chains that needs no model. Chain c belongs to superchain c % superchains, and all the
// chains of a superchain start from one pilot.
#pragma once

#include <cstdint>

#include <manychain/kernels/launch.hpp>

namespace mc::detail {

/// Starts each chain from its pilot, rung by rung. The index runs over rows times columns.
struct FanOut {
  Grid pilots, state;
  std::int64_t superchains, pilot_stride, rung_stride, columns;

  MC_FN void operator()(std::int64_t index) const {
    const std::int64_t row = index / columns;
    const std::int64_t column = index % columns;
    *state.at(row, column) =
        *pilots.at(row, column / rung_stride * pilot_stride + column % rung_stride % superchains);
  }
};

/// For each row and superchain, the sum of its chains' values and the sum of their squares, in a
/// fixed order. The index runs over rows times superchains.
struct SumSuperchains {
  Grid values;
  std::int64_t superchains, chains;
  double* results;  ///< two for each index

  MC_FN void operator()(std::int64_t index) const {
    double sum = 0;
    double squares = 0;
    for (std::int64_t chain = index % superchains; chain < chains; chain += superchains) {
      const double value = *values.at(index / superchains, chain);
      sum += value;
      squares += value * value;
    }
    results[2 * index] = sum;
    results[2 * index + 1] = squares;
  }
};

}  // namespace mc::detail
