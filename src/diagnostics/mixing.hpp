// Judges whether chains have mixed, from stored draws alone and for any number of chains.
#pragma once

#include <string_view>

#include "diagnostics/chains.hpp"
#include "diagnostics/limits.hpp"

namespace mc::detail {

/// The status "ok", "drifting" or "chains disagree". `scores` are the normal scores of split chains.
std::string_view mixing_status(const CentredChains& scores, const StatusLimits& limits);

}  // namespace mc::detail
