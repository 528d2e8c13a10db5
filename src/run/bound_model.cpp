// Chooses the back end, and builds the model on it.
#include "run/bound_model.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "options/table.hpp"
#include "run/algorithms.hpp"
#include "run/goal.hpp"

namespace mc::detail {
namespace {

/// About a second of one core. A GPU takes a good part of that to start, and nvcc far longer to compile.
constexpr double small_job_operations = 2e10;

/// It follows from the model and the options alone, so a seed gives one result on any number of cores.
double expected_operations(const Description& model, const Options& options) {
  const auto dimension = static_cast<double>(model.shape.dimension);
  const auto chains = static_cast<double>(options.chains.value_or(1024));
  const bool is_hamiltonian = (options.move == Move::automatic || options.move == Move::hmc) &&
                              model.has_gradient && !model.has_proposal && model.parts.empty();
  const double per_round = is_hamiltonian ? 4 : 4 * std::max(5.0, dimension);
  const double warmup =
      per_round * (128 * 100 + 10 * chains) + 4 * 128 * static_cast<double>(options.warmup.value_or(0));
  const double sampling =
      options.draws ? 4 * chains * static_cast<double>(*options.draws)
                    : per_round * std::max(20 * chains, 2 * options.until_ess.value_or(default_ess));
  const double of_the_move = dimension * (100 + 2 * std::min(dimension, 256.0));
  return (options.tempering || gives_evidence(options) ? 12 : 1) * (warmup + sampling) *
         (model.cost.operations + of_the_move);
}

bool is_too_small_for_gpu(const Program& program, const Options& options) {
  const bool has_open_end = !options.draws && (options.until_mcse || options.max_seconds);
  if (options.backend != Backend::automatic || implies_cuda(options) || has_open_end ||
      program.has_large_data || !program.without_cuda.empty() || !describe_gpus().front().usable)
    return false;
  try {
    const std::unique_ptr<Device> cpu = open_cpu(1);
    Storage storage(*cpu);
    const Description model = program.describe(storage);
    // Nothing tells beforehand how long exact draws take.
    return model.cost.is_known && model.update == nullptr &&
           expected_operations(model, options) < small_job_operations;
  } catch (const InputError&) {
    return false;  // the data may be on the GPU; any other fault comes again there
  }
}

std::string obstacle_to_gpu(const Program& program, const Options& options, const Seat& seat) {
  if (options.backend == Backend::cpu || !program.without_cuda.empty()) return program.without_cuda;
  return why_gpu_fails(options, seat, program.linked_kernel);
}

/// For a run that could choose, and took the CPU. It is empty where no GPU can have been expected.
std::string fallback_notice(const Program& program, bool is_small, const std::string& obstacle) {
  const bool is_linked = program.linked_kernel != nullptr;
  if (!is_small && !is_linked && !may_have_gpu()) return {};
  const DeviceInfo first = describe_gpus().front();
  const std::string notice =
      is_small ? "The job is small, so it ran on the CPU. --backend cuda would use the GPU."
               : fmt::format("It ran on the CPU: {}.", first.usable ? obstacle : first.description);
  return is_linked ? notice +
                         " If the model reads device memory of its own, these results are wrong: set "
                         "Options::backend to Backend::cuda."
                   : notice;
}

}  // namespace

BoundModel::BoundModel(const Program& program, const Options& options, const Seat& where)
    : seat(where),
      threads(threads_for(options, seat)),
      passes_over_gpu(is_too_small_for_gpu(program, options)),
      obstacle(passes_over_gpu ? "" : obstacle_to_gpu(program, options, seat)),
      device(passes_over_gpu ? open_cpu(threads) : open_device(options, obstacle, seat)),
      storage(*device),
      model(program.describe(storage)),
      algorithm(choose_algorithm({program, options, model, *device, hooks, seed_for(options)})),
      notices(model.notices) {
  notices.insert(notices.end(), engine().plan().notices.begin(), engine().plan().notices.end());
  if (options.backend != Backend::automatic || device->backend() != Backend::cpu) return;
  if (std::string notice = fallback_notice(program, passes_over_gpu, obstacle); !notice.empty())
    notices.push_back(std::move(notice));
}

}  // namespace mc::detail
