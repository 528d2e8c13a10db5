// Joins a batched likelihood to a model's program, or to one of plain bounds.
#include <cmath>

#include "base/messages.hpp"
#include "device/device.hpp"
#include "frontends/batched/kernels.hpp"
#include "frontends/batched/stages.hpp"

namespace mc::detail {
namespace {

/// Nothing tells what the likelihood costs, but a cheap one would not be batched.
constexpr double assumed_operations = 1e6;
/// Where a row is dear, more chains only add burn-in.
constexpr int costly_ess = 1000, costly_chains = 128;

Kernel box_kernel([[maybe_unused]] Backend backend) {
#if MANYCHAIN_HAS_CUDA
  if (backend == Backend::cuda) return cuda_box_kernel();
#endif
  return cpu_box_kernel();
}

/// Refuses what cannot be staged, and settles what is left to choose.
void settle(const BatchedLikelihood& likelihood, Options& options) {
  if (!likelihood.evaluate)
    refuse("the batched likelihood has no function. Set BatchedLikelihood::evaluate.");
  const Move move = options.move;
  const bool needs_gradient = move == Move::hmc || move == Move::nuts || move == Move::mala;
  if (!needs_gradient && move != Move::automatic && move != Move::random_walk && move != Move::stretch &&
      move != Move::differential) {
    refuse(
        "a batched likelihood cannot run with the move {}. Use hmc, nuts, mala, random-walk, stretch or "
        "differential.",
        name(move));
  }
  if (needs_gradient && !likelihood.has_gradient) {
    refuse(
        "the move {} needs a gradient. Supply it and set BatchedLikelihood::has_gradient, or use "
        "random-walk.",
        name(move));
  }
  if (options.precision == Precision::float32)
    refuse(
        "a batched likelihood's chains are in double precision. Leave Options::precision out: the function "
        "may still work in single.");
  options.precision = Precision::float64;
  if (likelihood.is_costly && !options.resume && !options.draws && !options.until_ess && !options.until_mcse)
    options.until_ess = costly_ess;
  if (likelihood.is_costly && !options.chains) options.chains = costly_chains;
  const bool is_on_device = likelihood.memory == BatchedLikelihood::Memory::device;
  if (is_on_device && options.backend == Backend::cpu)
    refuse(
        "the batched likelihood takes device memory, and the back end is the CPU. Change one or the other.");
  if (options.backend == Backend::automatic)
    options.backend = is_on_device || implies_cuda(options) ? Backend::cuda : Backend::cpu;
}

Description describe_box(const std::vector<ParameterRange>& parameters, const Data& data,
                         const std::vector<Data>& starts, bool is_uniform, Storage& storage) {
  ModelPlan& plan = begin_model(data, storage, false, false, [](Builder& /*trial*/) {});
  Builder builder(plan);
  ModelTarget<Box> target{};
  for (const auto& [name, lower, upper, size] : parameters) {
    if (size) {
      builder.vector(name, *size, {lower, upper});
    } else {
      builder.real(name, {lower, upper});
    }
    if (is_uniform && std::isfinite(upper - lower))
      target.model.log_volume += size.value_or(1) * std::log(upper - lower);
  }
  if (parameters.empty()) refuse("there is no parameter to sample. Give a ParameterRange for each.");
  Description description = finish_model(plan, starts, inspect_of(target.model), {}, target.layout);
  description.set_target(target, description.shape);
  return description;
}

}  // namespace

Fit run_batched(Program program, const BatchedLikelihood& likelihood, Options options) {
  settle(likelihood, options);
  program.describe = [&likelihood, own = program.describe](Storage& storage) {
    Description description = own(storage);
    description.batched = &likelihood;
    description.has_gradient = description.has_gradient && likelihood.has_gradient;
    description.cost.operations += assumed_operations;
    description.split = {};
    description.staged = storage.hold(std::make_unique<BatchedStages>(storage.device(), description)).get();
    return description;
  };
  return run(program, options);
}

}  // namespace mc::detail

mc::Fit mc::sample_batched(const std::vector<ParameterRange>& parameters, const BatchedLikelihood& likelihood,
                           const Options& options) {
  const Data none;
  detail::Program program;
  program.describe = [&](detail::Storage& storage) {
    return detail::describe_box(parameters, none, options.starts, !likelihood.prior, storage);
  };
  program.kernels = [](Backend backend, Move /*move*/, std::span<const Precision> /*precisions*/) {
    return std::vector<detail::Kernels>{{detail::box_kernel(backend), {}}};
  };
  return detail::run_batched(std::move(program), likelihood, options);
}
