// Predictions and leave-one-out for a model that is linked into the caller's program.
#pragma once

#include <manychain/detail/program.hpp>
#include <manychain/loo.hpp>
#include <manychain/predict.hpp>

namespace mc::detail {

using Describe = std::function<Description(const Data&, Storage&)>;

Prediction predict_by(const Describe& describe, const Fit& fit, const Data& data,
                      const PredictOptions& options);
Loo loo_by(const Describe& describe, const Fit& fit, const LooOptions& options);

}  // namespace mc::detail
