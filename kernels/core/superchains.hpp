// Work across chains that needs no model. Chain c belongs to superchain c % superchains, and all the
// chains of a superchain start from one pilot.
#pragma once

#include <cstdint>

#include <manychain/kernels/core/grid.hpp>

namespace mc::detail {

/// Starts each chain from its pilot, rung by rung. The index runs over rows times columns.
struct FanOut {
  Grid pilots, state;
  std::int64_t superchains, pilot_stride, rung_stride, columns, first_chain;

  MC_FN void operator()(std::int64_t index) const {
    const std::int64_t row = index / columns;
    const std::int64_t column = index % columns;
    *state.at(row, column) = *pilots.at(
        row, column / rung_stride * pilot_stride + (first_chain + column % rung_stride) % superchains);
  }
};

/// For each row and superchain, adds its chains' values and their squares to the results, in the
/// order of the chains. The index runs over rows times superchains.
struct SumSuperchains {
  Grid values;
  std::int64_t superchains, chains, first_chain;
  double* results;  ///< two for each index

  MC_FN void operator()(std::int64_t index) const {
    double sum = results[2 * index];
    double squares = results[2 * index + 1];
    const std::int64_t first = (index + superchains - first_chain % superchains) % superchains;
    for (std::int64_t chain = first; chain < chains; chain += superchains) {
      const double value = *values.at(index / superchains, chain);
      sum += value;
      squares += value * value;
    }
    results[2 * index] = sum;
    results[2 * index + 1] = squares;
  }
};

}  // namespace mc::detail
