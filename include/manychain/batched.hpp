// Samples a posterior whose likelihood is batched. The prior comes from a model, or from plain bounds.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <manychain/batch.hpp>
#include <manychain/detail/batched_program.hpp>

namespace mc {

/// A parameter, or a vector of them. Its prior is uniform, and so improper unless both bounds are finite.
struct ParameterRange {
  std::string name;
  double lower = -infinity, upper = infinity;
  std::optional<int> size{};
};

/// It is precompiled for both back ends.
Fit sample_batched(const std::vector<ParameterRange>& parameters, const BatchedLikelihood& likelihood,
                   const Options& options = {});

inline namespace MC_COMPILED_FOR {

/// The model declares the parameters, and has the prior and any derived quantities. Its own likelihood terms
/// count too.
template <class Model>
Fit sample_batched(const Data& data, const BatchedLikelihood& likelihood, const Options& options = {}) {
  return detail::run_batched(detail::batched_program_for<Model>(data, options), likelihood, options);
}

}  // namespace MC_COMPILED_FOR
}  // namespace mc
