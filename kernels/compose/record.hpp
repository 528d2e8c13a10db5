// Records a draw on the device.
#pragma once

#include <cstdint>

#include <manychain/kernels/compose/launch.hpp>
#include <manychain/kernels/core/array.hpp>
#include <manychain/kernels/math/lane.hpp>

namespace mc::detail {

/// Of Recording::sums.
MC_FN std::int64_t sum_rows(const Shape& shape) { return std::int64_t{3} * shape.variables; }

template <class Lane>
MC_INLINE void add_powers(const Spread<Lane>& spread, double center, const Grid& grid, int variable,
                          int count, std::int64_t index) {
  double* __restrict__ sums = grid.at(variable, index);
  double* __restrict__ squares = grid.at(count + variable, index);
  double* __restrict__ fourths = grid.at(2 * count + variable, index);
  for (int l = 0; l < width_of<Lane>; ++l) {
    const double deviation = spread.values[l] - center;
    const double square = deviation * deviation;
    sums[l] += deviation;
    squares[l] += square;
    fourths[l] += square * square;
  }
}

template <class Lane>
MC_INLINE void record_watched(const Watch& watch, std::int64_t index, Array<Lane> position,
                              Array<Lane> gradient, RowShare share) {
  MC_NO_UNROLL
  for (int which = 0; which < watch.count; ++which) {
    if (!share.owns(watch.coordinates[which])) continue;
    const int k = watch.coordinates[which] / share.count;
    const Lane deviation = position[k] - Lane(watch.center[which]);
    MC_NO_UNROLL
    for (int kind = 0; kind < Watch::variables_of_each; ++kind) {
      const int variable = kind * watch.count + which;
      const Lane factor = kind == 1 ? Lane(1) : deviation;
      add_powers(Spread<Lane>(kind == 0 ? position[k] : factor * gradient[k]), watch.center[variable],
                 watch.sums, variable, Watch::variables_of_each * watch.count, index);
    }
  }
}

/// Adds a draw to the chain's sums, and stores it if it is one of those kept. The sums are in double
/// and about a center near the mean, so that a mean of 1e8 costs a variance of 1e-4 no digits.
template <class Lane, class Variable>
MC_INLINE void record_draw(const Recording& recording, int count, std::int64_t index, std::int64_t draw,
                           Variable variable, RowShare share = {}) {
  const Keep& keep = recording.keep;
  const bool kept = index < keep.chains && draw % keep.thin == 0;
  double* const slot =
      kept ? keep.values + (draw / keep.thin - keep.first) * count * keep.chains + index : nullptr;
  MC_NO_UNROLL
  for (int own = 0, k = share.index; k < count; k += share.count) {
    Spread<Lane> spread(variable(own++));
    if (recording.periods != nullptr && recording.periods[k] > 0) {
      const Lane period(recording.periods[k]);
      const Lane turns = math::floor((spread.lane() - Lane(recording.center[k])) / period + Lane(0.5));
      spread = Spread<Lane>(spread.lane() - turns * period);
    }
    add_powers(spread, recording.center[k], recording.sums, k, count, index);
    if (!kept) continue;
    for (int l = 0; l < width_of<Lane> && index + l < keep.chains; ++l) {
      slot[k * keep.chains + l] = spread.values[l];
    }
  }
}

/// What is stored beside a draw. The totals run from the first draw, so thinning them loses no divergence.
enum Statistic { log_density_statistic, acceptance_total, divergence_total, statistic_count };

template <class Lane>
MC_INLINE void record_statistics(const Recording& recording, const Shape& shape, const Grid& state,
                                 std::int64_t index, std::int64_t draw, Lane log_density, double offset = 0) {
  const Keep& keep = recording.keep;
  if (recording.statistics == nullptr || index >= keep.chains || draw % keep.thin != 0) return;
  const Grid slot{recording.statistics + (draw / keep.thin - keep.first) * statistic_count * keep.chains,
                  keep.chains};
  const Spread<Lane> log_densities(log_density);
  for (int l = 0; l < width_of<Lane> && index + l < keep.chains; ++l) {
    *slot.at(log_density_statistic, index + l) = log_densities.values[l] + offset;
    *slot.at(acceptance_total, index + l) = *state.at(shape.acceptance_row(), index + l);
    *slot.at(divergence_total, index + l) = *state.at(shape.divergence_row(), index + l);
  }
}

}  // namespace mc::detail
