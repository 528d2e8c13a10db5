// Runs a regression on the built-in kernels.
#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <memory>
#include <thread>

#include <manychain/kernels/regression/target.hpp>
#include <manychain/regression.hpp>

#include "base/messages.hpp"

#include "frontends/regression/describe.hpp"
#include "frontends/regression/kernels.hpp"
#include "model/catalogue.hpp"

namespace mc {
namespace {

/// A run may build its design more than once, and on a thread for each GPU.
Options with_steady_progress(Options options) {
  if (!options.progress) return options;
  options.progress = [show = options.progress, caller = std::this_thread::get_id(),
                      furthest = std::make_shared<double>()](Progress progress) {
    if (std::this_thread::get_id() != caller) return true;
    if (progress.phase == Phase::prepare)
      progress.fraction = *furthest = std::max(*furthest, progress.fraction);
    return show(progress);
  };
  return options;
}

}  // namespace

detail::Program detail::regression_program(const Table& table, const Regression& regression,
                                           const Options& options) {
  Program program;
  program.has_large_data = table.rows() * table.columns().size() > 10'000'000;
  const auto is_binary = std::make_shared<bool>();
  const auto is_staged = std::make_shared<bool>();
  program.describe = [&table, &regression, own = with_steady_progress(options), is_binary,
                      is_staged](Storage& storage) {
    Description description = describe_regression(table, regression, own, storage);
    RegressionTarget target;
    std::memcpy(&target, description.target.data(), sizeof target);
    *is_binary = target.family == RowFamily::binary;
    *is_staged = description.staged != nullptr;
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
    if (backend == Backend::cuda && *is_staged) {
      const Precision of_prior = Precision::float64;
      return regression_cuda_kernels(move, {&of_prior, 1}, false);
    }
    if (backend == Backend::cuda) {
      return (entry_of(move).traits.is_common && is_listed(move)) || move == Move::nuts
                 ? regression_cuda_kernels(move, precisions, *is_binary)
                 : regression_cuda_samplers(move, precisions);
    }
#endif
    return regression_cpu_kernels(move, precisions);
  };
  return program;
}

Fit fit(const Table& table, const Regression& regression, const Options& options) {
  if (!options.starts.empty())
    refuse("a regression chooses its own starting points: leave Options::starts empty.");
  return detail::run(detail::regression_program(table, regression, options), options);
}

}  // namespace mc
