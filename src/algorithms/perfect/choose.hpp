// Settles how a model is sampled exactly, and refuses what cannot be.
#pragma once

#include <vector>

#include <manychain/kernels/perfect/plan.hpp>
#include <manychain/options.hpp>

#include "model/sampler_plan.hpp"

namespace mc::detail {

struct PerfectChoice {
  SamplerPlan sampler;  ///< it has no part to tune
  PerfectPlan plan{};
  Precision precision = Precision::float64;
  std::vector<double> start{};  ///< a typical state
};

/// Checks the options and the model's update. Throws InputError with the reason.
PerfectChoice choose_perfect(const Options& options, const Description& model);

}  // namespace mc::detail
