// What follows from the height of the posterior density at a point, once sampling is done.
#pragma once

#include <manychain/detail/program.hpp>

#include "algorithms/algorithm.hpp"

namespace mc::detail {

/// Refuses, before warm-up, what `measure_ordinates` could not do.
void check_ordinates(const Options& options, const Engine& engine);
/// After warm-up: throws InputError if the evidence is to be measured here, and the prior is improper.
void require_proper_prior(const Options& options, Algorithm& algorithm);

/// Adds what the options ask for: the evidence, marginal densities and the checks of a Gibbs sampler.
/// `memory` is about the sampler's autocorrelation time.
void measure_ordinates(Algorithm& algorithm, double memory, const Options& options, Run& record);

}  // namespace mc::detail
