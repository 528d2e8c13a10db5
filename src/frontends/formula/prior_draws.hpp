// Exact draws from a regression's priors.
#pragma once

#include <functional>

#include "frontends/formula/priors.hpp"

namespace mc::detail {

/// Its result takes a seed, and gives one chain of the regression's variables: or none, under a flat prior.
std::function<Draws(std::uint64_t)> prior_sampler(const Design& design, Family family,
                                                  const std::vector<Prior>& priors);

}  // namespace mc::detail
