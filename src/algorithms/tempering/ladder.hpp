// A ladder's arithmetic, its swaps, and what the options may say of it. Rung 0 is the hottest.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include <manychain/options.hpp>

namespace mc::detail {

/// Rungs count from the hottest, as the user's do. A user's schedule that breaks its rules is an InputError.
std::vector<std::pair<int, int>> pairs_for(const Tempering& tempering, std::uint64_t seed, std::int64_t cycle,
                                           int rungs);

/// A ladder's round trips in each cycle, if every move forgot its start. NaN for a user's schedule.
double predicted_trip_rate(const Tempering& tempering, std::span<const double> swap_rates);

/// Throws InputError, naming the option.
void check_tempering(const Options& options);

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
