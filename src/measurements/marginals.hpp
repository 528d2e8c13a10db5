// Estimates of one parameter's marginal density that use the model, and so need no bandwidth.
#pragma once

#include <manychain/fit.hpp>

#include "measurements/probe.hpp"

namespace mc::detail {

/// Throws InputError unless the variable is a continuous parameter with fixed bounds, and `value` inside
/// them.
Description::Scalar scalar_for(const Description& model, const DensityPoint& point);

/// Fills in Chen's estimate, and the Rao-Blackwellised one where the sampler has that conditional.
MarginalDensity marginal_density(Probe& probe, const DensityPoint& point);

}  // namespace mc::detail
