// What a run reports of each part of its sampler.
#pragma once

#include "run/population.hpp"

namespace mc::detail {

/// Fills in Run::parts, and says so where a part rejects that should not.
void record_parts(Run& record, const Population& population);

}  // namespace mc::detail
