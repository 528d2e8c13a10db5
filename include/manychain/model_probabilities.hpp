// What a run with reversible jumps says of its models.
#pragma once

#include <string>
#include <vector>

#include <manychain/fit.hpp>

namespace mc {

/// A row of models.csv.
struct ModelProbability {
  /// A regression's terms, as in "x + z", or "1" for none. For another model its indicators, as in "k = 2".
  std::string terms;
  double probability = 0;
  double se = Estimate::undefined;
};

/// The models that the stored draws are in, the most probable first. Empty for a run without jumps.
std::vector<ModelProbability> model_probabilities(const Fit& fit);

}  // namespace mc
