// Runs a regression on the built-in kernels.
#include <fmt/core.h>

#include <cstring>
#include <memory>

#include <manychain/error.hpp>
#include <manychain/kernels/regression/target.hpp>
#include <manychain/regression.hpp>

#include "regression/describe.hpp"
#include "regression/kernels.hpp"

namespace mc {

detail::Program detail::regression_program(const Table& table, const Regression& regression,
                                           const Options& options) {
  Program program;
  const auto is_binary = std::make_shared<bool>();
  program.describe = [&table, &regression, options, is_binary](Storage& storage) {
    Description description = describe_regression(table, regression, options, storage);
    RegressionTarget target;
    std::memcpy(&target, description.target.data(), sizeof target);
    *is_binary = target.family == RowFamily::binary;
    return description;
  };
  program.inputs = [&table, &regression] {
    std::string model = regression.formula + ", " + std::string(name(regression.family));
    for (const std::string& prior : regression.priors) model += ", " + prior;
    if (regression.inclusion) model += fmt::format(", inclusion {}", *regression.inclusion);
    return Run::Texts{{"data", fingerprint_of(table)},
                      {"model", model + (regression.standardize ? ", standardized" : "")}};
  };
  program.kernels = [=]([[maybe_unused]] Backend backend, Move move, std::span<const Precision> precisions) {
#if MANYCHAIN_HAS_CUDA
    if (backend == Backend::cuda) return regression_cuda_kernels(move, precisions, *is_binary);
#endif
    return regression_cpu_kernels(move, precisions);
  };
  program.samplers = []([[maybe_unused]] Backend backend, Move move, std::span<const Precision> precisions) {
    const bool selects = move == Move::reversible_jump;
#if MANYCHAIN_HAS_CUDA
    if (backend == Backend::cuda)
      return (selects ? regression_cuda_selection : regression_cuda_samplers)(precisions);
#endif
    return (selects ? regression_cpu_selection : regression_cpu_samplers)(precisions);
  };
  return program;
}

Fit fit(const Table& table, const Regression& regression, const Options& options) {
  if (!options.starts.empty()) {
    throw InputError("a regression chooses its own starting points: leave Options::starts empty.");
  }
  return detail::run(detail::regression_program(table, regression, options), options);
}

}  // namespace mc
