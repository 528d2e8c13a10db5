// The host's side of a swap: which pairs try, and what the options may say.
#pragma once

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

}  // namespace mc::detail
