// What follows from the height of the posterior density at a point, once sampling is done.
#pragma once

#include <manychain/detail/program.hpp>

#include "engine/engine.hpp"

namespace mc::detail {

/// Refuses, before warm-up, what `measure_ordinates` could not do.
void check_ordinates(const Options& options, const Description& model);
/// Throws InputError if the prior is improper, so that there is no evidence.
void require_proper_prior(Engine& engine, const DeviceGrid& pilots);

/// Adds what the options ask for: the evidence, marginal densities and the checks of a Gibbs sampler.
/// `memory` is about the sampler's autocorrelation time.
void measure_ordinates(Engine& engine, const DeviceGrid& pilots, double memory, const Options& options,
                       Run& record);

}  // namespace mc::detail
