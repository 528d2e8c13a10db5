// Runs a regression: on the fused kernels if they have all of it, and else through the Stan compiler.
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
#include "frontends/regression/lowered.hpp"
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

detail::Program fused_program(const Table& table, const Regression& regression, const Options& options) {
  using namespace detail;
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

detail::Program program_in_stan(const std::string& part, const Table& table, const Regression& regression,
                                const Options& options) {
  if (options.move == Move::gibbs || options.move == Move::reversible_jump || regression.inclusion)
    refuse("Gibbs steps and the selection of terms do not take {}. Leave out --move and --inclusion.", part);
  const detail::Design design = detail::build_design(table, regression);
  const std::vector<detail::Prior> priors = choose_priors(design, regression);
  const auto flat = std::ranges::find(priors, detail::Prior::Kind::flat, &detail::Prior::kind);
  if (options.prior_only && flat != priors.end())
    refuse("--prior-only needs proper priors, and that of '{}' is flat. Give it another --prior.",
           flat->parameter);
  return lowered_program(table, design, regression, priors, options);
}

}  // namespace

detail::Program detail::regression_program(const Table& table, const Regression& regression,
                                           const Options& options) {
  const std::string part = why_lowered(table, regression, options);
  Program program = part.empty() ? fused_program(table, regression, options)
                                 : program_in_stan(part, table, regression, options);
  program.inputs = [&table, &regression] {
    std::string model = regression.formula + ", " + std::string(name(regression.family));
    for (const std::string& prior : regression.priors) model += ", " + prior;
    for (const std::string& order : regression.levels) model += ", levels " + order;
    if (regression.inclusion) model += fmt::format(", inclusion {}", *regression.inclusion);
    return Run::Texts{{"data", fingerprint_of(table)},
                      {"model", model + (regression.standardize ? ", standardized" : "")}};
  };
  return program;
}

Fit fit(const Table& table, const Regression& regression, const Options& options) {
  if (!options.starts.empty())
    refuse("a regression chooses its own starting points: leave Options::starts empty.");
  return detail::run(detail::regression_program(table, regression, options), options);
}

}  // namespace mc
