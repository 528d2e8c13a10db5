// What the leader measures on the tuned sampler, once sampling is done.
#pragma once

#include <cstdint>

#include <manychain/detail/program.hpp>
#include <manychain/draws.hpp>

#include "algorithms/algorithm.hpp"

namespace mc::detail {

/// Refuses, before warm-up, what `measure_ordinates` could not do.
void check_ordinates(const Options& options, const Engine& engine);
/// After warm-up: throws InputError if the evidence is to be measured here or the likelihood is left out, and
/// the prior is improper.
void require_proper_prior(const Options& options, Algorithm& algorithm);

/// Adds what the options ask for: the evidence, marginal densities and the checks of a Gibbs sampler.
/// `memory` is about the sampler's autocorrelation time.
void measure_ordinates(Algorithm& algorithm, double memory, const Options& options, Run& record);

/// Adds a warning to a finished, untempered run if its jumps cannot weigh some model.
void check_returns(Algorithm& algorithm, Run& record);

/// Runs chains at an inverse temperature of 0, from where the pilots ended. The result
/// is empty if the prior is improper, or if the chains do not mix within `budget` evaluations. The engine is
/// left without the data.
Draws draw_prior(Algorithm& algorithm, Hooks& hooks, std::int64_t budget);

}  // namespace mc::detail
