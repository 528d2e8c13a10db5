// Adaptive rejection sampling along each whitened coordinate in turn, and its Metropolis form.
//
// Both end with the Metropolis step. It costs no evaluation and always accepts under a log-concave
// density, so a density that is wrongly taken for one is still sampled right.
#pragma once

#include <manychain/kernels/moves/hull.hpp>

namespace mc::detail {

template <int first_points>
struct RejectionAlongAxes {
  static constexpr int most_evaluations = 48;
  /// The step size spaces the first points: about one sd of a normal.
  static constexpr MoveTraits traits{
      .reference = MoveTraits::Reference::moments,
      .goal = MoveTraits::Goal::jump,
      .goal_in_one = 1.1,
      .goal_in_many = 1.1,
      .scratch_vectors = 1,
      .scratch_numbers = Hull<float>::memory_size,
      .if_it_rejects = first_points > 3 ? nullptr
                                        : "the density is not log-concave. The draws are still right, but "
                                          "adaptive-rejection-metropolis or slice may mix better"};

  template <class Lane, class T>
  static MC_INLINE Outcome<Lane> step(const T& target, const Tuning& tuning, Chain<Lane>& chain,
                                      Stream<Lane>& random) {
    const int count = chain.dimension;
    const Array<Lane> whitened = chain.scratch();
    whiten(tuning, count, center_in(tuning, count, chain.spare), chain.position, whitened);
    const Lane spacing = Lane(tuning.step_size) * chain.step_scale;
    Outcome<Lane> total = no_outcome<Lane>();
    MC_NO_UNROLL
    for (int axis = 0; axis < count; ++axis) {
      choose_direction(tuning, chain, axis);
      total.add(along_direction(target, chain, spacing, whitened[axis] / spacing, random.split()),
                1.0F / static_cast<float>(count));
    }
    return total;
  }

 private:
  /// They lie about the center, never about the present point: the envelope must not depend on that.
  static MC_INLINE float first_point(int index) {
    const float offset = static_cast<float>(index) - (first_points - 1) / 2.0F;
    return offset * (1 + 0.25F * offset * offset);
  }

  /// Points are in spacings from the center, and heights are relative to the present point's.
  template <class Lane, class T>
  static MC_INLINE Outcome<Lane> along_direction(const T& target, Chain<Lane>& chain, Lane spacing,
                                                 Lane present, Stream<Lane> random) {
    Hull<Lane> hull(chain.scratch().from(chain.dimension));
    // Drawn first, since how far the loop reads on depends on the other chains of the vector.
    const Lane deciding = next_uniforms(random)[0];
    Lane jump(0);
    Lane log_ratio(-math::infinity);
    Density<Lane> found = chain.density;
    auto is_open = spacing > Lane(0);
    auto met_nan = never<Lane>();
    auto met_infinity = never<Lane>();
    MC_NO_UNROLL
    for (int done = 0; done < most_evaluations && math::any(is_open); ++done) {
      typename Hull<Lane>::Candidate candidate{Lane(first_point(done)), Lane(0), never<Lane>(), Lane(0)};
      Lane log_uniform(0);
      if (done >= first_points) {
        const auto uniforms = next_uniforms(random);
        candidate = hull.draw(uniforms, present);
        log_uniform = math::log(uniforms[2]);
      }
      propose_along_direction(chain, (candidate.point - present) * spacing);
      const auto density = chain.template evaluate_proposal<Want::value>(target);
      const Lane height = usable_gain(chain, density);
      met_nan = met_nan || (is_open && candidate.is_draw && math::is_nan(chain.gain_of(density)));
      met_infinity = met_infinity || (is_open && chain.is_infinite(density));
      const Lane excess = height - candidate.height;
      const auto ends = is_open && candidate.is_draw && log_uniform <= excess;
      jump = math::select(ends, candidate.point - present, jump);
      found = found.replaced(ends, density);
      log_ratio = math::select(
          ends, math::max(excess, Lane(0)) - math::max(-candidate.height_elsewhere, Lane(0)), log_ratio);
      is_open = is_open && !ends;
      hull.insert(candidate.point, height);
    }
    propose_along_direction(chain, jump * spacing);
    return {chain.decide(found, log_ratio, deciding, false), met_infinity, met_nan, math::abs(jump)};
  }
};

using AdaptiveRejection = RejectionAlongAxes<3>;
/// More points, and further out, since the chords no longer bound what lies between them.
using AdaptiveRejectionMetropolis = RejectionAlongAxes<7>;

}  // namespace mc::detail
