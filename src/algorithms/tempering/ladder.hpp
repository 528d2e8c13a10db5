// The arithmetic of a ladder. Rung 0 is the hottest, so its inverse temperatures rise.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace mc::detail {

/// The barrier across a gap with this swap rate. Rejection itself saturates at 1; this is exact for
/// any gap where the log likelihood is normal, and so does not depend on how many rungs there are.
double barrier_of(double swap_rate);
double barrier_of(std::span<const double> swap_rates);

/// Two rungs for each unit of barrier give the most round trips for the work.
int rungs_for(double barrier);

/// A first guess: evenly spaced in log power down to `hottest`, or if that is 0, to `lowest` and then 0.
std::vector<double> first_ladder(int rungs, double hottest, double lowest = 1e-4);

struct Respaced {
  std::vector<double> ladder;
  std::vector<std::size_t> nearest;  ///< for each new rung, the old one most like it
};
/// The same ends, with equal barriers between `rungs` rungs.
Respaced respace(std::span<const double> ladder, std::span<const double> swap_rates, int rungs);

}  // namespace mc::detail
