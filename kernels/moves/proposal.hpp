// What the moves share: steps of a given distribution, and the whitened coordinates z of x = center + A z.
// Each is out of line, so that a sampler of many moves compiles it once.
#pragma once

#include <manychain/kernels/moves/metric.hpp>
#include <manychain/kernels/moves/step.hpp>
#include <manychain/kernels/moves/traits.hpp>
#include <manychain/kernels/random/lanes.hpp>

namespace mc::detail {

/// Uniform steps fill this box, and so have unit variance.
inline constexpr double box_half_width = 1.73205080756887729353;

template <class Lane>
struct Uniforms {
  Lane values[4];
  MC_INLINE Lane operator[](int index) const { return values[index]; }
};

template <class Lane>
MC_OUTLINE Uniforms<Lane> next_uniforms(Stream<Lane>& random) {
  Uniforms<Lane> uniforms;
  random.uniforms(uniforms.values);
  return uniforms;
}

template <class Lane>
MC_OUTLINE void draw_steps(Steps steps, double degrees_of_freedom, int count, Stream<Lane> random,
                           Array<Lane> to) {
  if (steps == Steps::uniform) {
    for (int k = 0; k < count; ++k) to[k] = Lane(2 * box_half_width) * (next_uniforms(random)[0] - Lane(0.5));
    return;
  }
  Lane factor(1);
  if (steps == Steps::student)
    factor =
        math::sqrt(Lane(degrees_of_freedom / 2) / gamma_on_lanes(degrees_of_freedom / 2, random.split()));
  random.normals(count, [&](int k, Lane normal) { to[k] = factor * normal; });
}

template <class Lane>
MC_INLINE void draw_steps(const Tuning& tuning, int count, Stream<Lane>& random, Array<Lane> to) {
  draw_steps(tuning.settings.steps, tuning.settings.freedom, count, random.split(), to);
}

/// The log density of steps / size, less its value at 0.
template <class Lane>
MC_OUTLINE Lane log_step_density(const Tuning& tuning, int count, Array<Lane> steps, Lane size) {
  Lane squares(0);
  Lane largest(0);
  for (int k = 0; k < count; ++k) {
    squares += steps[k] * steps[k];
    largest = math::max(largest, math::abs(steps[k]));
  }
  squares /= size * size;
  if (tuning.settings.steps == Steps::uniform) {
    return math::select(largest <= Lane(box_half_width) * size, Lane(0), Lane(-math::infinity));
  }
  if (tuning.settings.steps != Steps::student) return Lane(-0.5) * squares;
  return Lane(-0.5 * (tuning.settings.freedom + count)) *
         math::log1p(squares / Lane(tuning.settings.freedom));
}

/// to = origin + size A steps. Only a trajectory's metric has a low-rank part.
template <class Lane>
MC_OUTLINE void shift(const Tuning& tuning, int count, Array<Lane> origin, Lane size, Array<Lane> steps,
                      Array<Lane> to) {
  for (int k = 0; k < count; ++k) to[k] = origin[k];
  add_factor_times<false>(tuning.metric, count, size, steps, to, {});
}

/// to += size A' gradient
template <class Lane>
MC_OUTLINE void add_whitened_gradient(const Tuning& tuning, int count, Lane size, Array<Lane> gradient,
                                      Array<Lane> to) {
  add_factor_times<true>(tuning.metric, count, size, gradient, to, {});
}

/// to = inverse(A) (point - origin). It overwrites `origin`.
template <class Lane>
MC_OUTLINE void whiten(const Tuning& tuning, int count, Array<Lane> origin, Array<Lane> point,
                       Array<Lane> to) {
  for (int k = 0; k < count; ++k) {
    origin[k] = point[k] - origin[k];
    to[k] = Lane(0);
  }
  add_factor_times<false>(tuning.reference.inverse, count, Lane(1), origin, to, {});
}

/// Returns `to`, for a call of `shift` or `whiten`.
template <class Lane>
MC_INLINE Array<Lane> center_in(const Tuning& tuning, int count, Array<Lane> to) {
  for (int k = 0; k < count; ++k) to[k] = Lane(tuning.reference.center.as<RealOf<Lane>>()[k]);
  return to;
}

/// Puts a column of A in the chain's momentum: the direction of one whitened coordinate.
template <class Lane>
MC_INLINE void choose_direction(const Tuning& tuning, Chain<Lane>& chain, int axis) {
  for (int k = 0; k < chain.dimension; ++k) {
    chain.spare[k] = Lane(k == axis ? 1 : 0);
    chain.momentum[k] = Lane(0);
  }
  shift(tuning, chain.dimension, chain.momentum, Lane(1), chain.spare, chain.momentum);
}

template <class Lane>
MC_INLINE void propose_along_direction(Chain<Lane>& chain, Lane distance) {
  for (int k = 0; k < chain.dimension; ++k) {
    chain.proposal[k] = math::fma(distance, chain.momentum[k], chain.position[k]);
  }
}

/// The gain of a proposal, with what `decide` would refuse counted as impossible.
template <class Lane>
MC_INLINE Lane usable_gain(const Chain<Lane>& chain, const Density<Lane>& proposed) {
  const Lane gain = chain.gain_of(proposed);
  return math::select(gain < Lane(math::infinity), gain, Lane(-math::infinity));
}

template <class Lane>
MC_INLINE Lane log_add(Lane a, Lane b) {
  const Lane larger = math::max(a, b);
  return math::select(math::is_finite(larger), larger + math::log1p(math::exp(-math::abs(a - b))), larger);
}

/// Decides on the chain's proposal. `correction` is log q(y, x) - log q(x, y).
template <class Lane>
MC_INLINE Outcome<Lane> metropolis_hastings(Chain<Lane>& chain, const Density<Lane>& proposed,
                                            Lane correction, Lane uniform, bool with_gradient = false) {
  const Lane log_ratio = chain.gain_of(proposed) + correction;
  return {chain.decide(proposed, log_ratio, uniform, with_gradient), chain.is_infinite(proposed),
          math::is_nan(log_ratio)};
}

template <class Lane>
MC_INLINE Outcome<Lane> metropolis_hastings(Chain<Lane>& chain, const Density<Lane>& proposed,
                                            Lane correction, Stream<Lane>& random) {
  return metropolis_hastings(chain, proposed, correction, next_uniforms(random)[0]);
}

/// The state of a move that draws a step into the chain's momentum, and evaluates once.
template <class Lane>
struct OneProposal {
  Lane size, uniform;
  Lane log_forward = Lane(0);  ///< log q(x, y), where the proposal is not symmetric
  bool is_proposed = false;
  Density<Lane> density{};
};

/// What a move's `log_transition_density` returns: the log density with which the chain would move to its
/// proposal. `forward` is log q(x, y), less ProposalReference::log_peak.
template <class Lane>
MC_INLINE Lane log_accepted_density(const Tuning& tuning, const Chain<Lane>& chain,
                                    const Density<Lane>& proposed, Lane forward, Lane correction) {
  const Lane total = Lane(tuning.reference.log_peak) + forward +
                     math::min(usable_gain(chain, proposed) + correction, Lane(0));
  return math::select(math::is_nan(total), Lane(-math::infinity), total);
}

}  // namespace mc::detail
