// Effective sample sizes of draws that have been prepared already.
#pragma once

#include "diagnostics/chains.hpp"
#include "diagnostics/ranks.hpp"

namespace mc::detail {

double ess_of(const CentredChains& chains);

double ess_tail_of(Series series, const SortedDraws& sorted);

}  // namespace mc::detail
