// A chain while a kernel runs: its state, its working vectors, and the Metropolis decision.
#pragma once

#include <cstdint>

#include <manychain/kernels/core/shape.hpp>
#include <manychain/kernels/model/target.hpp>
#include <manychain/kernels/moves/map.hpp>
#include <manychain/kernels/moves/metric.hpp>

namespace mc::detail {

template <class Lane>
MC_INLINE Lane load(const double* from, double offset = 0) {
  Spread<Lane> spread;
  for (int l = 0; l < width_of<Lane>; ++l) spread.values[l] = static_cast<RealOf<Lane>>(from[l] - offset);
  return spread.lane();
}

template <class Lane>
MC_INLINE void store(Lane lane, double* to) {
  const Spread<Lane> spread(lane);
  for (int l = 0; l < width_of<Lane>; ++l) to[l] = spread.values[l];
}

template <class Lane>
MC_INLINE void accumulate(Lane lane, double* total) {
  const Spread<Lane> spread(lane);
  for (int l = 0; l < width_of<Lane>; ++l) total[l] += spread.values[l];
}

template <class Lane>
MC_INLINE MaskOf<Lane> never() {
  return Lane(0) > Lane(1);
}

template <class Lane>
MC_INLINE Array<Lane> copy_in(int count, Array<Lane> from, Array<Lane> to) {
  MC_NO_UNROLL
  for (int k = 0; k < count; ++k) to[k] = from[k];
  return to;
}

/// What one step reports. Numerical trouble is counted here, and never leaves the chain.
template <class Lane>
struct Outcome {
  Lane acceptance;  ///< the probability, not the decision
  MaskOf<Lane> diverged, is_nan;
  Lane jump = Lane(0);  ///< in step sizes, for a move that is tuned by it; of a trajectory, the halved share

  MC_INLINE void add(const Outcome& part, float weight) {
    acceptance += Lane(weight) * part.acceptance;
    jump += Lane(weight) * part.jump;
    diverged = diverged || part.diverged;
    is_nan = is_nan || part.is_nan;
  }
  MC_INLINE Outcome only(MaskOf<Lane> where) const {
    return {math::select(where, acceptance, Lane(0)), where && diverged, where && is_nan,
            math::select(where, jump, Lane(0))};
  }
};

template <class Lane>
MC_INLINE Outcome<Lane> no_outcome() {
  return {Lane(0), never<Lane>(), never<Lane>()};
}

/// A move that takes any `C<Lane>` for its chain also runs on a SplitChain, which has a part of each vector.
template <class Lane>
struct Chain {
  static constexpr bool is_split = false;
  int dimension;
  Array<Lane> proposal, proposal_gradient, workspace;
  Array<Lane> position, gradient, momentum, spare, variables;
  Density<Lane> density;
  Heat<Lane> heat;
  Lane step_scale = Lane(1);   ///< a chain with 0 rests
  Lane evaluations = Lane(0);  ///< since they were last added to its state

  /// The arrays have Shape::hot_lanes() and Shape::cold_lanes() elements.
  MC_INLINE Chain(const Shape& shape, Array<Lane> hot, Array<Lane> cold, RowShare own = {})
      : dimension(shape.dimension),
        proposal(hot.take(dimension)),
        proposal_gradient(hot.take(dimension)),
        workspace(hot),
        position(cold.take(dimension)),
        gradient(cold.take(dimension)),
        momentum(cold.take(dimension)),
        spare(cold.take(dimension)),
        variables(cold),
        share_(own) {}

  /// Which of the coordinates and variables its vectors hold.
  MC_INLINE RowShare share() const { return is_device_code ? share_ : RowShare(); }
  /// Whether it writes what a chain has only one of.
  MC_INLINE bool leads() const { return share().index == 0; }

  // What joins coordinates.
  MC_INLINE Lane total(Lane part) const { return part; }
  template <class Random, class Use>
  MC_INLINE void normals(Random& random, Use use) const {
    random.normals(dimension, use);
  }
  template <bool transposed, class Use>
  MC_INLINE void factor_times(const Metric& metric, Array<Lane> from, Use use) const {
    detail::factor_times<transposed>(metric, dimension, from, spare, use);
  }
  MC_INLINE Lane to_mapped(const Map& map, Array<Lane> point, Array<Lane> derivatives,
                           bool wants_jacobian) const {
    return detail::to_mapped(map, point, derivatives, wants_jacobian);
  }
  MC_INLINE Lane from_mapped(const Map& map, Array<Lane> point, Array<Lane> derivatives) const {
    return detail::from_mapped(map, point, derivatives);
  }

  /// What MoveTraits asks for. It starts where the variables are reported, which is only between steps.
  MC_INLINE Array<Lane> scratch() const { return variables; }

  template <Want want, class T>
  MC_INLINE Density<Lane> evaluate_proposal(const T& target) {
    evaluations += Lane(1);
    return target.template evaluate<want>(proposal, proposal_gradient, workspace, heat);
  }

  template <Want want, class T>
  MC_INLINE void evaluate_position(const T& target) {
    evaluations += Lane(1);
    density = target.template evaluate<want>(position, gradient, workspace, heat);
  }

  MC_INLINE Lane gain_of(const Density<Lane>& proposed) const {
    return proposed.gain_over(density, heat.inverse_temperature);
  }

  /// No chain may move to such a point, so every move counts one that it meets as a divergence.
  MC_INLINE MaskOf<Lane> is_infinite(const Density<Lane>& proposed) const {
    return proposed.total(heat.inverse_temperature) == Lane(math::infinity);
  }

  MC_INLINE void read(const Grid& state, const Shape& shape, std::int64_t chain, bool with_gradient) {
    read_rows(state, 0, chain, position);
    if (with_gradient) read_rows(state, shape.gradient_row(), chain, gradient);
    density = {load<Lane>(state.at(shape.prior_row(), chain)),
               load<Lane>(state.at(shape.likelihood_row(), chain), heat.likelihood_offset)};
  }

  MC_INLINE void write(const Grid& state, const Shape& shape, std::int64_t chain, bool with_gradient) const {
    write_rows(position, state, 0, chain);
    if (with_gradient) write_rows(gradient, state, shape.gradient_row(), chain);
    if (!leads()) return;
    store(density.prior, state.at(shape.prior_row(), chain));
    store(density.likelihood, state.at(shape.likelihood_row(), chain));
    accumulate(Lane(heat.likelihood_offset), state.at(shape.likelihood_row(), chain));
  }

  MC_INLINE void read_rows(const Grid& grid, int row, std::int64_t chain, Array<Lane> to) const {
    MC_NO_UNROLL
    for (int k = 0; k < dimension; ++k) to[k] = load<Lane>(grid.at(row + share().whole_index(k), chain));
  }

  MC_INLINE void write_rows(Array<Lane> from, const Grid& grid, int row, std::int64_t chain) const {
    MC_NO_UNROLL
    for (int k = 0; k < dimension; ++k) store(from[k], grid.at(row + share().whole_index(k), chain));
  }

  /// Moves to the proposal with probability min(1, exp(log_ratio)), and returns that probability.
  /// A NaN rejects, and so does an infinite density, which no later step could leave.
  MC_INLINE Lane decide(const Density<Lane>& proposed, Lane log_ratio, Lane uniform, bool with_gradient) {
    const auto sound = math::is_finite(proposed.total(heat.inverse_temperature)) && !math::is_nan(log_ratio);
    const Lane probability = math::select(sound, math::exp(math::min(log_ratio, Lane(0))), Lane(0));
    const auto accepted = uniform <= probability && step_scale > Lane(0);
    MC_NO_UNROLL
    for (int k = 0; k < dimension; ++k) {
      position[k] = math::select(accepted, proposal[k], position[k]);
      if (with_gradient) gradient[k] = math::select(accepted, proposal_gradient[k], gradient[k]);
    }
    density = density.replaced(accepted, proposed);
    return probability;
  }

 private:
  RowShare share_;
};

}  // namespace mc::detail
