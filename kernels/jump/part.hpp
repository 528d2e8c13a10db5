// A reversible jump, as a part of a model's sampler.
#pragma once

#include <manychain/kernels/compose/conditional.hpp>
#include <manychain/kernels/jump/crossing.hpp>

namespace mc {
namespace detail {

template <int size, class Forward, class Back>
struct JumpPart {
  static constexpr int parts = 1;
  static constexpr bool needs_gradient = false;

  Indicator indicator;
  Route route;
  Forward forward;
  Back back;
  bool is_birth_death = false;

  /// A coin picks each chain's direction. A chain whose model has no jump that way rests, and is not counted.
  template <class S>
  MC_INLINE void run(S& sweep, int index) const {
    using Lane = typename S::Lane;
    if (!sweep.runs(index)) return;
    Stream<Lane> random = sweep.numbers();
    Chain<Lane>& chain = sweep.chain;
    const Lane model = chain.position[indicator.coordinate];
    const auto goes_forward = next_uniforms(random)[0] <= Lane(0.5);
    const Lane step = math::select(goes_forward, Lane(route.step), Lane(-route.step));
    const Lane start = math::select(goes_forward, model, model + step);
    const auto tries = start >= Lane(route.first) && start <= Lane(route.last);
    const Lane scale = chain.step_scale;
    chain.step_scale = math::select(tries, scale, Lane(0));
    sweep.count(index, attempt(sweep, step, random).only(tries));
    chain.step_scale = scale;
  }

  /// Runs one direction's code on a chain's state, and returns the model that it leads to.
  template <class Jump>
  MC_INLINE int cross(Jump& crossing, bool is_forward) const {
    const int destination = crossing.model() + (is_forward ? route.step : -route.step);
    if (is_forward) {
      forward(crossing);
    } else {
      back(crossing);
    }
    crossing.arrive(destination);
    return destination;
  }

 private:
  template <class S, class Lane>
  MC_NOINLINE Outcome<Lane> attempt(S& sweep, Lane step, Stream<Lane> random) const {
    const auto& layout = sweep.target.layout;
    Chain<Lane>& chain = sweep.chain;
    // The ratio is of the present parameters, as declared: so all else comes out of the densities.
    const auto log_rest = [&](Array<Lane> point) {
      return constrain_all(sweep, point) + weigh_absent(layout, point);
    };
    sweep.template refresh<Want::value>();
    Lane correction = log_rest(chain.position);
    const Spread<Lane> steps(step);
    correction += for_each_state(chain, [&](auto state, int l) {
      FreshDraws source{Random(random.of_one(l))};
      Crossing<size, RealOf<Lane>, FreshDraws> crossing(state, indicator, source);
      const int destination = cross(crossing, static_cast<int>(steps.values[l]) == route.step);
      const double log_ratio = crossing.log_proposal_ratio();
      return log_ratio == -math::infinity ? log_ratio
                                          : log_ratio + crossing.log_jacobian(layout, destination);
    });

    copy_in(chain.dimension, chain.position, chain.proposal);
    for (int k = 0; k < layout.declaration_count; ++k) {
      const Declaration& declared = layout.declarations.get()[k];
      if (declared.kind < Declaration::Kind::simplex) untransform(declared, chain.workspace, chain.proposal);
    }
    draw_steps(Steps::normal, 0, chain.dimension, random.split(), chain.spare);
    restore_absent(sweep, chain.spare);
    return decide_on_code(sweep, correction, log_rest, random);
  }
};

template <int size, class Forward, class Back>
inline constexpr bool has_jumps<JumpPart<size, Forward, Back>> = true;

}  // namespace detail

/// A jump between the models `from` and `to`. forward(jump) leads from the first to the second, and
/// back(jump) undoes it. Each may read and draw `size` numbers.
template <int size = 8, class Forward, class Back>
MC_INLINE detail::JumpPart<size, Forward, Back> jump(const Indicator& indicator, int from, int to,
                                                     Forward forward, Back back) {
  return {indicator, {from, from, to - from}, forward, back};
}

/// The same between each model and the next.
template <int size = 8, class Up, class Down>
MC_INLINE detail::JumpPart<size, Up, Down> jump(const Indicator& indicator, Up up, Down down) {
  return {indicator, {indicator.lowest, indicator.highest - 1, 1}, up, down};
}

}  // namespace mc
