// A search for a narrow mode that the ladder has missed.
//
// Tempering hardly helps with such a mode: at any power it has its share of the mass only if it is
// as wide as the others. But its basin is far larger than the mode itself, and shows by its steepness.
#pragma once

#include <cstdint>

#include "adapt/start.hpp"

namespace mc::detail {

/// Looks among many points like the hottest rung's, in proportion to `chains`. If one leads to a
/// peak higher than any that the coldest rung knows, and of real mass, some pilots are put there, so
/// that the verdict fails unless the ladder can weigh it. Returns whether they were.
bool seed_missed_mode(Pilots& pilots, const Preconditioner& cold_metric, std::int64_t chains,
                      HostRandom& random);

}  // namespace mc::detail
