// Runs TwoChoices, and compares models' probabilities with exact ones.
#pragma once

#include <map>
#include <string>

#include <manychain/model_probabilities.hpp>

#include "jump/two_choices.hpp"
#include "support/posterior.hpp"

/// For a test that takes long on the interpreter.
#if MANYCHAIN_HAS_CUDA
#define SLOW_ON_CUDA(suite)                                                        \
  INSTANTIATE_TEST_SUITE_P(, suite, testing::Values(Backend::cpu), backend_label); \
  INSTANTIATE_TEST_SUITE_P(Slow, suite, testing::Values(Backend::cuda), backend_label)
#else
#define SLOW_ON_CUDA(suite) INSTANTIATE_TEST_SUITE_P(, suite, testing::Values(Backend::cpu), backend_label)
#endif
#include "support/refusal.hpp"

namespace mc::test {

struct Counts {
  double first = 4, second = 12;
};

inline Fit run_two_choices(const Options& options, Fault fault = Fault::none, Counts counts = {}) {
  Data data;
  data.set("fault", static_cast<double>(fault)).set("first", counts.first).set("second", counts.second);
  detail::Program program;
  program.describe = [&](detail::Storage& storage) {
    return detail::describe<TwoChoices>(data, options.starts, storage);
  };
  program.kernels = []([[maybe_unused]] Backend backend, Move /*any*/,
                       std::span<const Precision> precisions) {
#if MANYCHAIN_HAS_CUDA
    if (backend == Backend::cuda) return std::vector(precisions.size(), two_choices_on_cuda());
#endif
    return std::vector(precisions.size(), two_choices_on_cpu());
  };
  return detail::run(program, options);
}

using Probabilities = std::map<std::string, double>;

inline Probabilities normalised(Probabilities weights) {
  double total = 0;
  for (const auto& [model, weight] : weights) total += weight;
  for (auto& [model, weight] : weights) weight /= total;
  return weights;
}

/// The error of a model with few draws is itself noise, so those with under 100 are judged as one, and no
/// error counts as less than that of independent draws.
inline testing::AssertionResult has_probabilities(const Fit& fit, const Probabilities& exact) {
  const auto draws = static_cast<double>(fit.draws().chains * fit.draws().draws);
  std::map<std::string, ModelProbability> found;
  for (const ModelProbability& model : model_probabilities(fit)) {
    if (!exact.contains(model.terms)) return testing::AssertionFailure() << "there is no " << model.terms;
    found[model.terms] = model;
  }
  const auto differs = [&](const ModelProbability& model, double p) {
    const double error = std::fmax(model.se, std::sqrt(std::max(p * (1 - p), 1 / draws) / draws));
    return std::abs(model.probability - p) > allowed_errors * error;
  };
  ModelProbability rare{"the rest", 0, 0};
  double rare_exact = 0;
  for (const auto& [terms, p] : exact) {
    const ModelProbability model = found.contains(terms) ? found[terms] : ModelProbability{terms, 0, 0};
    if (p * draws < 100) {
      rare.probability += model.probability, rare.se = std::hypot(rare.se, model.se), rare_exact += p;
    } else if (differs(model, p)) {
      return testing::AssertionFailure()
             << terms << " has " << model.probability << " +- " << model.se << " for " << p;
    }
  }
  if (!differs(rare, rare_exact)) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "the rare models have " << rare.probability << " for " << rare_exact;
}

/// The log of the integral over a gamma(2, `rate`) prior of mean^total exp(-times mean).
inline double log_poisson_gamma(double total, double times, double rate) {
  return 2 * std::log(rate) + std::lgamma(2 + total) - (2 + total) * std::log(rate + times);
}

}  // namespace mc::test
