// Brings back the pilots that are far from the rest, and in no place that could matter.
#pragma once

#include "adapt/pilots.hpp"

namespace mc::detail {

/// A pilot far out along a few coordinates, as on the plateau where a scale is near 0, would need hundreds of
/// rounds to drift back. This moves it in along them, as far as it gets without crossing a valley.
void tow_outliers(Pilots& pilots);

/// A chain that has rolled in from far off may come to rest near the mode, far above the typical set. From
/// there every coordinate's energy error has the same sign, so the steps that suit the others are all
/// rejected. This shortens its steps until it has warmed up. Call it after each round.
void ease_cold_chains(Pilots& pilots);

/// Follows the pilots' heights and gradients for some rounds, which tell the mass of the places that they are
/// in.
class Strays {
 public:
  explicit Strays(Pilots& pilots);

  void note(Pilots& pilots, const Preconditioner& metric, const LearnedMap& map);
  /// Restarts those that have stayed low beside others, and begins anew. They are either stuck, so that their
  /// place is narrower as well as lower, or far too low for its width. Returns the number of the latter.
  int restart(Pilots& pilots);

  void persist(Archive& archive) {
    archive("first", first_)("heights", heights_)("squares", squares_)("rounds", rounds_);
  }

 private:
  DeviceMatrix first_;  ///< the positions
  Vector heights_;
  DeviceMatrix squares_;  ///< of the whitened gradients
  int rounds_ = 0;
};

}  // namespace mc::detail
