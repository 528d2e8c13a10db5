// The sampler of one part that moves all coordinates. It steps the chain in place, where sweep.hpp would copy
// a block in and out. The host cannot tell the two apart.
#pragma once

#include <type_traits>

#include <manychain/kernels/compose/launch.hpp>
#include <manychain/kernels/compose/run_ahead.hpp>
#include <manychain/kernels/moves/random_walk.hpp>

namespace mc::detail {

/// Out of line on a GPU too, so that the model is compiled once however many places call it.
template <Want want, class T, class Lane>
MC_NOINLINE Density<Lane> evaluate_apart(const T& target, Array<Lane> position, Array<Lane> gradient,
                                         Array<Lane> workspace, Heat<Lane> heat) {
  return target.template evaluate<want>(position, gradient, workspace, heat);
}

template <class T>
struct Apart {
  const T* target;

  template <Want want, class Lane>
  MC_INLINE Density<Lane> evaluate(Array<Lane> position, Array<Lane> gradient, Array<Lane> workspace,
                                   Heat<Lane> heat) const {
    constexpr Want compiled = want == Want::value ? want : Want::both;
    return evaluate_apart<compiled>(*target, position, gradient, workspace, heat);
  }
};

template <class M, class T, class Lane>
MC_OUTLINE Outcome<Lane> step_apart(const T& target, const Tuning& tuning, Chain<Lane>& chain,
                                    Stream<Lane> random) {
  return take_step<M>(target, tuning, chain, random);
}

template <class M, class T, class Lane>
MC_INLINE Outcome<Lane> step_or_walk(const T& target, const Tuning& tuning, Chain<Lane>& chain,
                                     Stream<Lane> random) {
  if constexpr (M::traits.is_independent) {
    if (!tuning.reference.is_settled) return step_apart<RandomWalk>(target, tuning, chain, random);
  }
  return step_apart<M>(target, tuning, chain, random);
}

/// Adds a step to a part's totals. A chain that rests has no weight.
template <class Lane, template <class> class C>
MC_INLINE void count_part(const Launch& launch, std::int64_t column, int part, const C<Lane>& chain,
                          const Outcome<Lane>& outcome, Lane share = Lane(1)) {
  if (!launch.recording.counts_parts || !chain.leads()) return;
  const auto total = [&](Shape::PartRow row) {
    return launch.state.at(launch.shape.part_row(part, row), column);
  };
  const Lane weight = math::select(chain.step_scale > Lane(0), share, Lane(0));
  accumulate(weight, total(Shape::runs));
  accumulate(math::weighted(weight, outcome.acceptance), total(Shape::acceptance));
  accumulate(math::weighted(weight, outcome.jump), total(Shape::jump));
}

static_assert(HasTransitionDensity<RandomWalk>, "the host and the device must agree on this");

template <class M>
class Whole {
 public:
  static constexpr bool needs_gradient = detail::needs_gradient<M>;
  static constexpr bool may_split = M::traits.may_split();
  static constexpr bool has_trajectory = M::traits.has_trajectory;
  static constexpr bool runs_ahead = is_device_code && has_trajectory;

  MC_INLINE explicit Whole(const Part* parts) : tuning_(parts->tuning) {}

  static MC_INLINE bool keeps_gradient(const Launch& launch) {
    return M::traits.uses_gradient && (StateMachine<M> || launch.keeps_gradient);
  }

  template <class Lane, template <class> class C, class T>
  MC_INLINE Outcome<Lane> step(const Launch& launch, const T& target, C<Lane>& chain, Stream<Lane>& random,
                               std::int64_t column) const {
    if constexpr (StateMachine<M>) {
      return step_on(launch, target, chain, random, column);
    } else {
      return step_on(launch, Apart<T>{&target}, chain, random, column);
    }
  }

  /// In place of `step`, if it runs ahead. Returns false if it has paused, or ended before.
  template <bool may_pause, class Lane, template <class> class C, class T, class StreamOf, class Conclude>
  MC_INLINE bool run(const Launch& launch, const T& target, C<Lane>& chain, std::int64_t column,
                     const StreamOf& stream_of, const Conclude& conclude) const {
    return run_ahead<M, may_pause>(launch, target, tuning_, chain, stream_of,
                                   [&](int done, const Outcome<Lane>& outcome) {
                                     count_part(launch, column, 0, chain, outcome);
                                     conclude(done, outcome);
                                   });
  }

 private:
  template <class Lane, template <class> class C, class T>
  MC_INLINE Outcome<Lane> step_on(const Launch& launch, const T& target, C<Lane>& chain, Stream<Lane>& random,
                                  std::int64_t column) const {
    Outcome<Lane> outcome = no_outcome<Lane>();
    if constexpr (HasTransitionDensity<M> && !C<Lane>::is_split) {
      if ((launch.steering.held_parts & 1) != 0) return outcome;
      if (launch.steering.destination.values != nullptr) {
        chain.read_rows(launch.steering.destination, 0, column, chain.proposal);
        accumulate(M::log_transition_density(target, tuning_, chain),
                   launch.state.at(launch.shape.part_row(0, Shape::jump), column));
        return outcome;
      }
    }
    if constexpr (StateMachine<M>) {
      outcome = take_step<M>(target, tuning_, chain, random);
    } else {
      outcome = step_or_walk<M>(target, tuning_, chain, random);
    }
    count_part(launch, column, 0, chain, outcome);
    return outcome;
  }

  // A GPU reads it again when it needs it, which spares registers. A CPU's stores might alias it.
  std::conditional_t<is_device_code, const Tuning&, const Tuning> tuning_;
};

}  // namespace mc::detail
