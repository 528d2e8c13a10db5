// The columns of a summary that come from the stored draws.
#pragma once

#include <manychain/draws.hpp>
#include <manychain/summary.hpp>

namespace mc::detail {

/// Sets q5, median, q95, ess_bulk, ess_tail and rhat to what the functions of diagnostics.hpp give,
/// with one sort for them all. Thread-safe.
void fill_from_stored(Series series, Estimate& estimate);

}  // namespace mc::detail
