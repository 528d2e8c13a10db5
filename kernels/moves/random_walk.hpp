// Random-walk Metropolis, with normal steps shaped by the metric.
#pragma once

#include <manychain/kernels/chain.hpp>
#include <manychain/kernels/metric.hpp>
#include <manychain/kernels/stream.hpp>

namespace mc::detail {

struct RandomWalk {
  static constexpr bool uses_gradient = false;

  template <class Lane, Target T>
  static MC_INLINE Outcome<Lane> step(const T& target, const Tuning& tuning, Chain<Lane>& chain,
                                      Stream<Lane>& random) {
    Lane uniforms[4];
    random.uniforms(uniforms);
    Lane size = Lane(static_cast<float>(tuning.step_size)) * chain.step_scale;
    // Far from the posterior no one scale suits every chain.
    if (tuning.climbing) size *= math::exp(Lane(3) * uniforms[1] - Lane(1.5));

    random.normals(chain.dimension, [&](int k, Lane normal) {
      chain.momentum[k] = normal;
      chain.proposal[k] = chain.position[k];
    });
    add_factor_times<false>(tuning.metric, chain.dimension, size, chain.momentum, chain.proposal,
                            chain.spare);
    const auto proposed = chain.template evaluate_proposal<Want::value>(target);
    const Lane log_ratio = chain.gain_of(proposed);
    const auto diverged = log_ratio == Lane(math::infinity);
    return {chain.decide(proposed, log_ratio, uniforms[0], uses_gradient), diverged, math::is_nan(log_ratio)};
  }
};

}  // namespace mc::detail
