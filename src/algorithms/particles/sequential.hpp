// Nested sampling and sequential Monte Carlo, as the run loop sees them.
#pragma once

#include "algorithms/tempering/tempering.hpp"

namespace mc::detail {

/// Null for any other job.
std::unique_ptr<Algorithm> make_sequential(const Job& job);

/// A ParticleCheck, by sequential Monte Carlo. It is empty if too few populations count.
std::optional<ParticleEvidence> measure_by_particles(Engine& engine, Precision precision, HostRandom& random,
                                                     int of_each);

}  // namespace mc::detail
