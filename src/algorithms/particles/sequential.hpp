// Nested sampling and sequential Monte Carlo, as the run loop sees them.
#pragma once

#include "algorithms/algorithm.hpp"

namespace mc::detail {

class HostRandom;

/// Null for any other job.
std::unique_ptr<Algorithm> make_sequential(const Job& job);

/// A ParticleCheck, by sequential Monte Carlo.
std::optional<Measurement> evidence_by_particles(Engine& engine, Precision precision, HostRandom& random,
                                                 int of_each);

}  // namespace mc::detail
