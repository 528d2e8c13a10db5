// The batched schools' one definition. A build compiles it with nvcc if it can, and else as plain C++.
#pragma once

#include <manychain/batched.hpp>

#include "batched/schools.hpp"

// NOLINTNEXTLINE(misc-definitions-in-headers): one unit includes it
mc::Fit mc::test::sample_batched_schools(const BatchedLikelihood& likelihood, const Options& options) {
  return sample_batched<Schools<false>>({}, likelihood, options);
}
