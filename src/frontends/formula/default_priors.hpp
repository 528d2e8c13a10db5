// Weak priors, scaled to the data.
#pragma once

#include "frontends/formula/priors.hpp"

namespace mc::detail {

/// In the order of choose_priors.
std::vector<Prior> default_priors(const Design& design, Family family, const Pace& pace);

}  // namespace mc::detail
