// Step halving, after WALNUTS (Bou-Rabee, Carpenter, Kleppe and Liu 2025).
//
// A leg of leapfrog steps is taken with each cut into 1, 2, 4... pieces, until its energy stays within a
// tolerance. That is reversible only if no coarser cut would serve on the way back, so those are tried too,
// and one that serves ends the trajectory. Each chain is at its own place in this search.
#pragma once

#include <manychain/kernels/moves/chain.hpp>

namespace mc::detail {

/// An energy error past this is a divergence: the integrator has left the posterior.
inline constexpr double divergent_error = 1000;

/// A view of the search's numbers, which are in scratch memory to spare a GPU's registers.
template <class Lane>
class HalvingSearch {
 public:
  using Mask = MaskOf<Lane>;
  static constexpr int scratch_numbers = 7;

  MC_INLINE explicit HalvingSearch(Array<Lane> numbers) : numbers_(numbers) {}

  /// The tolerance is random and has a long tail, so that a jump in the density is crossed now and then.
  MC_INLINE void reset(float least_tolerance, Lane uniform) const {
    numbers_[tolerance] = least_tolerance > 0
                              ? math::min(Lane(least_tolerance) / uniform, Lane(most_tolerance))
                              : Lane(math::infinity);
    numbers_[lowest] = numbers_[highest] = numbers_[last_range] = Lane(0);
    numbers_[chosen] = numbers_[fate] = numbers_[halved] = Lane(0);
  }

  MC_INLINE Mask goes_back() const { return numbers_[chosen] > Lane(0); }
  MC_INLINE Mask is_broken() const { return numbers_[fate] > Lane(0); }
  MC_INLINE Mask has_diverged() const { return numbers_[fate] >= Lane(diverged); }
  MC_INLINE Mask has_met_nan() const { return numbers_[fate] == Lane(met_nan); }
  MC_INLINE Lane halved_legs() const { return numbers_[halved]; }

  /// Of the energy since the attempt began. Unlike its error, that is the same in both directions.
  MC_INLINE Lane range_with(Lane error) const {
    return math::max(error, numbers_[highest]) - math::min(error, numbers_[lowest]);
  }

  MC_INLINE Mask is_too_wide(Lane range, Lane pieces) const {
    return numbers_[tolerance] < Lane(math::infinity) &&
           !(range <= math::select(pieces > Lane(1), Lane(cut_tolerance), numbers_[tolerance]));
  }

  /// What a look at the energy has shown.
  struct Look {
    Mask fails, serves;  ///< neither, in the middle of an attempt
    Mask is_walled;      ///< a sound step has ended where the density is 0
    Lane error, pieces;
  };

  struct Next {
    Mask ends, tries;  ///< the leg is over, or needs an attempt in so many pieces
    Lane pieces;
  };

  /// For any look but one at which all uncut legs serve.
  MC_INLINE Next after(const Look& look) const {
    const auto& [fails, serves, is_walled, error, pieces] = look;
    const Lane range = range_with(error);
    const Lane last = numbers_[last_range];
    // An error that halving leaves as it was is the density's own, and no smaller step would help.
    const Mask repeats =
        fails && pieces > Lane(1) &&
        ((!math::is_finite(range) && !math::is_finite(last) && pieces >= Lane(pieces_past_overflow)) ||
         (range > numbers_[tolerance] && math::abs(range - last) < Lane(0.05) * range));
    const Mask is_exhausted = fails && pieces == Lane(Halving::most_pieces);
    const Mask breaks = is_walled || repeats || is_exhausted || (serves && goes_back());
    const Mask diverges = !is_walled && (is_exhausted || (repeats && !(range < Lane(divergent_error))));
    const Mask is_confirmed = fails && Lane(2) * pieces == numbers_[chosen];
    const Mask turns = serves && !goes_back() && pieces > Lane(1);
    const Mask ends = breaks || is_confirmed;
    const Mask goes_on = pieces > Lane(1) && !fails && !serves;

    const Lane trouble = math::select(math::is_nan(range), Lane(met_nan), Lane(diverged));
    numbers_[fate] = math::select(breaks, math::select(diverges, trouble, Lane(rejected)), numbers_[fate]);
    numbers_[halved] += math::select(turns, Lane(1), Lane(0));
    numbers_[chosen] = math::select(turns, pieces, math::select(ends, Lane(0), numbers_[chosen]));
    numbers_[last_range] = math::select(fails, range, last);
    numbers_[lowest] = math::select(goes_on, math::min(error, numbers_[lowest]), Lane(0));
    numbers_[highest] = math::select(goes_on, math::max(error, numbers_[highest]), Lane(0));
    return {ends, turns || (fails && !ends), math::select(turns, Lane(1), Lane(2) * pieces)};
  }

 private:
  enum Number { tolerance, lowest, highest, last_range, chosen, fate, halved };
  static constexpr double rejected = 1, diverged = 2, met_nan = 3;
  /// One step that is several times too long can overflow an exponential, so that proves little before this.
  static constexpr double pieces_past_overflow = 32;
  static constexpr double cut_tolerance = 1, most_tolerance = 200;

  Array<Lane> numbers_;
};

}  // namespace mc::detail
