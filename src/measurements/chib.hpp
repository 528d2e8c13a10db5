// The marginal likelihood from a sampler's own output, and two checks that rest on the same densities.
#pragma once

#include <manychain/fit.hpp>

#include "measurements/probe.hpp"

namespace mc::detail {

/// A point of high density, where the ordinate is measured best.
Vector central_point(Probe& probe);

/// The log density at `point` less the log of its posterior ordinate: by Chib (1995) for a draw from a
/// conditional, and by Chib and Jeliazkov (2001) for a Metropolis-Hastings move.
Measurement log_evidence_at(Probe& probe, const Vector& point);

GibbsChecks check_gibbs(Probe& probe);

}  // namespace mc::detail
