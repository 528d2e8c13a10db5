// Multiple-try Metropolis (Liu, Liang and Wong 2000), with random-walk candidates weighed by their density.
#pragma once

#include <manychain/kernels/moves/proposal.hpp>

namespace mc::detail {

struct MultipleTry {
  /// The goals suit the default of four tries.
  static constexpr MoveTraits traits{.goal_in_one = 0.55,
                                     .goal_in_many = 0.39,
                                     .first_step = 2.8,
                                     .decay = 0.5,
                                     .settings = MoveTraits::steps | MoveTraits::tries,
                                     .scratch_vectors = 1};

  static MC_INLINE int tries_of(const Tuning& tuning) {
    return tuning.settings.tries > 0 ? tuning.settings.tries : 4;
  }

  template <class Lane>
  struct Choice {
    Density<Lane> density;
    Lane log_total;  ///< of the candidates' densities, over the chain's
    MaskOf<Lane> met_infinity;
  };

  template <class Lane, class T>
  static MC_INLINE Outcome<Lane> step(const T& target, const Tuning& tuning, Chain<Lane>& chain,
                                      Stream<Lane>& random) {
    const Choice<Lane> choice = choose(target, tuning, chain, random);
    Lane references(0);  // the present point is one
    auto met_infinity = choice.met_infinity;
    MC_NO_UNROLL
    for (int done = 1; done < tries_of(tuning); ++done) {
      const auto reference = try_near(target, tuning, chain, chain.scratch(), random);
      references = log_add(references, usable_gain(chain, reference));
      met_infinity = met_infinity || chain.is_infinite(reference);
    }
    copy_in(chain.dimension, chain.scratch(), chain.proposal);
    return {chain.decide(choice.density, choice.log_total - references, next_uniforms(random)[0], false),
            met_infinity, math::is_nan(chain.gain_of(choice.density))};
  }

  /// Leaves one candidate in the scratch memory. Each replaces the choice with its share of the weight so
  /// far.
  template <class Lane, class T>
  static MC_INLINE Choice<Lane> choose(const T& target, const Tuning& tuning, Chain<Lane>& chain,
                                       Stream<Lane>& random) {
    Choice<Lane> choice{{}, Lane(-math::infinity), never<Lane>()};
    MC_NO_UNROLL
    for (int done = 0; done < tries_of(tuning); ++done) {
      const auto candidate = try_near(target, tuning, chain, chain.position, random);
      const Lane gain = usable_gain(chain, candidate);
      choice.met_infinity = choice.met_infinity || chain.is_infinite(candidate);
      choice.log_total = log_add(choice.log_total, gain);
      const auto is_taken = next_uniforms(random)[0] <= math::exp(gain - choice.log_total) || done == 0;
      choice.density = choice.density.replaced(is_taken, candidate);
      for (int k = 0; k < chain.dimension; ++k) {
        chain.scratch()[k] = math::select(is_taken, chain.proposal[k], chain.scratch()[k]);
      }
    }
    return choice;
  }

 private:
  template <class Lane, class T>
  static MC_INLINE Density<Lane> try_near(const T& target, const Tuning& tuning, Chain<Lane>& chain,
                                          Array<Lane> origin, Stream<Lane>& random) {
    draw_steps(tuning, chain.dimension, random, chain.momentum);
    shift(tuning, chain.dimension, origin, Lane(tuning.step_size) * chain.step_scale, chain.momentum,
          chain.proposal);
    return chain.template evaluate_proposal<Want::value>(target);
  }
};

}  // namespace mc::detail
