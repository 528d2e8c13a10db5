// Bridge sampling on the host, from the logs of one density over another at draws of each.
#pragma once

#include <optional>

#include "adapt/start.hpp"

namespace mc::detail {

/// The log of the ratio of their integrals, by Bennett (1976). `below` are at draws of the denominator.
double bridged_log_ratio(const Vector& below, const Vector& above);

/// The log of the prior's integral, by a bridge from its table. The draws of the prior are by rounds of all
/// the pilots. Empty if there is no table, or it is too unlike the prior.
std::optional<Measurement> log_prior_mass(Engine& engine, const Sampler& sampler, const Matrix& draws,
                                          HostRandom& random);

}  // namespace mc::detail
