// The columns of a summary that come from the stored draws. All is thread-safe.
#pragma once

#include <manychain/draws.hpp>
#include <manychain/summary.hpp>
#include <string>

#include "diagnostics/status.hpp"

namespace mc::detail {

/// For a run, whose `estimate` already has the columns that use every draw. Sets q5, median, q95, ess_bulk,
/// ess_tail and rhat, and the status. Whether the chains drift or disagree is left to the run's own verdict.
void fill_from_stored(Series series, Estimate& estimate);

/// After fill_from_stored: the warning for what a run's sums cannot show, which is a periodic or a stuck
/// chain. Empty if there is neither.
std::string warning_from_stored(const Estimate& estimate);

/// Every column but the name and rhat_nested, for draws that are all that there is.
Estimate estimate_from_stored(Series series, const StatusLimits& limits = {});

}  // namespace mc::detail
