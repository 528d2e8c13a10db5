// The stages of an untempered warm-up.
#pragma once

#include "adapt/rung_adapter.hpp"
#include "adapt/start.hpp"

namespace mc::detail {

/// Brings the pilots to the posterior's typical set, and the metric near its shape. It takes at most half of
/// a fixed warm-up. Returns the pilots that it restarted from a lower level at which they moved freely.
int climb(Pilots& pilots, RungAdapter& adapter, HostRandom& random, const WarmupPlan& plan);

inline constexpr int usual_rounds = 40;

/// Tunes the sampler for so many iterations, or else as many as usual, and freezes it.
/// Returns whether, along some coordinate, the pilots kept their own places all through the second half.
bool tune(Pilots& pilots, RungAdapter& adapter, const WarmupPlan& plan, Warmed& warmed, int& stalled);

/// The most iterations that `straighten` takes.
inline constexpr int straightening_iterations = 105;

/// For a tuned trajectory on a posterior that is not normal: tries maps, and finds how to halve steps.
/// Returns whether the pilots kept their own places under every map that it kept.
bool straighten(Pilots& pilots, RungAdapter& adapter, const WarmupPlan& plan, Warmed& warmed, int& stalled);

}  // namespace mc::detail
