// Finds the priors that have overridden the data.
#pragma once

#include <string>
#include <vector>

#include <manychain/summary.hpp>

#include "frontends/formula/priors.hpp"

namespace mc::detail {

/// False if every prior is nearly flat across its posterior, which is quick to tell.
bool may_override(const std::vector<Prior>& priors, const Summary& posterior);

/// A notice for each of the first few parameters whose posterior mean is far from what the data alone say,
/// and whose own prior is the reason. Failing that, one for the coefficients together.
std::vector<std::string> notices_of_overriding(const Design& design, Family family,
                                               const std::vector<Prior>& priors, const Summary& posterior,
                                               const Pace& pace);

}  // namespace mc::detail
