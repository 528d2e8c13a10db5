// Slice sampling with stepping out and shrinkage (Neal 2003), along each whitened coordinate in turn.
#pragma once

#include <manychain/kernels/moves/proposal.hpp>

namespace mc::detail {

struct Slice {
  /// The step size is the first interval's width: three mean jumps, or about 3.2 sds of a normal.
  static constexpr MoveTraits traits{
      .goal = MoveTraits::Goal::jump, .goal_in_one = 0.33, .goal_in_many = 0.33, .first_step = 3.2};
  static constexpr int most_widths = 32, most_evaluations = 160;

  template <class Lane, class T>
  static MC_INLINE Outcome<Lane> step(const T& target, const Tuning& tuning, Chain<Lane>& chain,
                                      Stream<Lane>& random) {
    Outcome<Lane> total = no_outcome<Lane>();
    MC_NO_UNROLL
    for (int axis = 0; axis < chain.dimension; ++axis) {
      choose_direction(tuning, chain, axis);
      total.add(along_direction(target, Lane(tuning.step_size) * chain.step_scale, chain, random.split()),
                1.0F / static_cast<float>(chain.dimension));
    }
    return total;
  }

 private:
  /// Each chain goes through the stages at its own pace, and all share each evaluation.
  template <class Lane, class T>
  static MC_INLINE Outcome<Lane> along_direction(const T& target, Lane width, Chain<Lane>& chain,
                                                 Stream<Lane> random) {
    const auto first = next_uniforms(random);
    const Lane level = math::log(first[0]);
    // In widths from the present point.
    Lane left = -first[1];
    Lane right = left + Lane(1);
    Lane left_steps = math::min(math::floor(Lane(most_widths) * first[2]), Lane(most_widths - 1));
    Lane right_steps = Lane(most_widths - 1) - left_steps;
    Lane jump(0);
    Density<Lane> found = chain.density;
    auto is_open = width > Lane(0);
    auto met_nan = never<Lane>();
    auto met_infinity = never<Lane>();
    MC_NO_UNROLL
    for (int done = 0; done < most_evaluations && math::any(is_open); ++done) {
      const auto goes_left = left_steps > Lane(0);
      const auto goes_right = !goes_left && right_steps > Lane(0);
      const auto shrinks = !goes_left && !goes_right;
      const Lane point = math::select(shrinks, left + next_uniforms(random)[0] * (right - left),
                                      math::select(goes_left, left, right));
      propose_along_direction(chain, point * width);
      const auto density = chain.template evaluate_proposal<Want::value>(target);
      const auto is_inside = usable_gain(chain, density) >= level;
      met_nan = met_nan || (is_open && shrinks && math::is_nan(chain.gain_of(density)));
      met_infinity = met_infinity || (is_open && chain.is_infinite(density));

      left = math::select(goes_left && is_inside, left - Lane(1),
                          math::select(shrinks && point < Lane(0), point, left));
      right = math::select(goes_right && is_inside, right + Lane(1),
                           math::select(shrinks && point > Lane(0), point, right));
      left_steps =
          math::select(goes_left, math::select(is_inside, left_steps - Lane(1), Lane(0)), left_steps);
      right_steps =
          math::select(goes_right, math::select(is_inside, right_steps - Lane(1), Lane(0)), right_steps);
      const auto ends = is_open && shrinks && is_inside;
      jump = math::select(ends, point, jump);
      found = found.replaced(ends, density);
      is_open = is_open && !ends;
    }
    propose_along_direction(chain, jump * width);
    const Lane log_ratio = math::select(is_open, Lane(-math::infinity), Lane(0));
    return {chain.decide(found, log_ratio, Lane(0.5), false), met_infinity, met_nan, math::abs(jump)};
  }
};

}  // namespace mc::detail
