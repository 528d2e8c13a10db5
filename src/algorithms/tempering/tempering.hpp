// Tempering, for a run that asks for it or needs its ladder for the evidence; and simulated annealing.
#pragma once

#include <cstdint>

#include "algorithms/algorithm.hpp"

namespace mc::detail {

class HostRandom;

struct ParticleEvidence {
  Measurement log_evidence;                   ///< under the prior once it is normalised
  std::optional<Measurement> log_prior_mass;  ///< as it is written, where that could be measured
};

/// The log evidence from so many particles in each population, if they can give it. It checks the ladder's
/// where there is no fitted reference.
using ParticleCheck = std::optional<ParticleEvidence> (*)(Engine&, Precision, HostRandom&, int of_each);

/// Null for any other job.
std::unique_ptr<Algorithm> make_tempering(const Job& job, ParticleCheck check);

/// Cools the whole density in so many steps, and returns the best state that a chain ended one in.
Optimum cool(Engine& engine, int chains, std::int64_t steps);

}  // namespace mc::detail
