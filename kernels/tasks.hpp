// What a kernel does for each chain. The launchers in cpu/ and cuda/ only find it its memory.
#pragma once

#include <cstdint>

#include <manychain/kernels/chain.hpp>
#include <manychain/kernels/stream.hpp>

namespace mc::detail {

/// Computes the densities at the state's positions.
template <bool with_gradient>
struct Evaluate {
  template <class Lane, Target T>
  static MC_INLINE void run(const Launch& launch, const T& target, std::int64_t index, Chain<Lane> chain) {
    chain.read_rows(launch.state, 0, index, chain.position);
    constexpr Want want = with_gradient ? Want::both : Want::value;
    chain.density = target.template evaluate<want>(chain.position, chain.gradient, chain.workspace);
    chain.write(launch, index, with_gradient);
    if (launch.trace.values == nullptr) return;
    target.report(chain.position, chain.variables, chain.workspace);
    MC_NO_UNROLL
    for (int k = 0; k < launch.shape.variables; ++k) store(chain.variables[k], launch.trace.at(k, index));
  }
};

/// Adds a draw to the chain's sums, and stores it if it is one of those kept. The sums are in double
/// and about a center near the mean, so that a mean of 1e8 costs a variance of 1e-4 no digits.
template <class Lane>
MC_INLINE void record_draw(const Launch& launch, std::int64_t index, std::int64_t draw,
                           Array<Lane> variables) {
  const int count = launch.shape.variables;
  const Keep& keep = launch.keep;
  const bool kept = index < keep.chains && draw % keep.thin == 0;
  double* const slot = kept ? keep.values + draw / keep.thin * count * keep.chains + index : nullptr;
  MC_NO_UNROLL
  for (int k = 0; k < count; ++k) {
    const Spread<Lane> spread(variables[k]);
    const double center = launch.center[k];
    double* __restrict__ sums = launch.sums.at(k, index);
    double* __restrict__ squares = launch.sums.at(count + k, index);
    double* __restrict__ fourths = launch.sums.at(2 * count + k, index);
    for (int l = 0; l < width_of<Lane>; ++l) {
      const double deviation = spread.values[l] - center;
      const double square = deviation * deviation;
      sums[l] += deviation;
      squares[l] += square;
      fourths[l] += square * square;
    }
    if (!kept) continue;
    for (int l = 0; l < width_of<Lane> && index + l < keep.chains; ++l)
      slot[k * keep.chains + l] = spread.values[l];
  }
}

/// Runs the launch's iterations of a move. Totals grow an iteration at a time, so that the bits do
/// not depend on where launches end.
template <class MoveType>
struct Advance {
  template <class Lane, Target T>
  static MC_INLINE void run(const Launch& launch, const T& target, std::int64_t index, Chain<Lane> chain) {
    const Shape& shape = launch.shape;
    const auto count = [&](MaskOf<Lane> happened, int row) {
      if (math::any(happened))
        accumulate(math::select(happened, Lane(1), Lane(0)), launch.state.at(row, index));
    };
    chain.read(launch, index, MoveType::uses_gradient);
    MC_NO_UNROLL
    for (int done = 0; done < launch.iterations; ++done) {
      Stream<Lane> random(launch.seed, index, launch.first_iteration + done);
      const Outcome<Lane> outcome = MoveType::step(target, launch.tuning, chain, random);
      accumulate(outcome.acceptance, launch.state.at(shape.acceptance_row(), index));
      count(outcome.diverged, shape.divergence_row());
      count(outcome.is_nan, shape.nan_row());
      if (launch.sums.values == nullptr) continue;
      target.report(chain.position, chain.variables, chain.workspace);
      record_draw(launch, index, launch.first_draw + done, chain.variables);
    }
    chain.write(launch, index, MoveType::uses_gradient);
    if (launch.trace.values == nullptr) return;
    chain.write_rows(chain.proposal, launch.trace, 0, index);
    chain.write_rows(chain.momentum, launch.trace, shape.dimension, index);
  }
};

}  // namespace mc::detail
