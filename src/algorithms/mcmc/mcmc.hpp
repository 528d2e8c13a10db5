// Plain MCMC: every chain runs the tuned sampler on the posterior. docs/methods.md describes its warm-up.
#pragma once

#include "algorithms/algorithm.hpp"

namespace mc::detail {

/// It takes any job.
std::unique_ptr<Algorithm> make_mcmc(const Job& job);

}  // namespace mc::detail
