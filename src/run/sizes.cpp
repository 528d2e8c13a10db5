// Chooses the pilots, the chains and the stored draws, where the user has left them out.
#include <algorithm>
#include <cmath>

#include <manychain/batch.hpp>
#include <manychain/kernels/compose/record.hpp>

#include "run/goal.hpp"
#include "run/plan.hpp"

namespace mc::detail {
namespace {

/// 20 draws of each superchain.
constexpr std::int64_t fewest_kept = 2560;

bool is_costly(const BoundModel& bound) { return bound.model.cost.operations > costly_operations; }

bool has_goal_within(const Options& options, double ess) {
  return !options.chains && !options.draws && !options.until_mcse &&
         options.until_ess.value_or(default_ess) <= ess;
}

bool has_small_goal(const Options& options) { return has_goal_within(options, default_ess / 4); }

/// Each chain makes about 30 draws at the least, so more chains than the goal needs are wasted work. That is
/// free only on a GPU that they would not fill otherwise.
std::int64_t usual_chains(const Options& options, const BoundModel& bound, int replicas) {
  const std::int64_t fewest = std::int64_t{4} * bound.engine().pilots();

  if (bound.device->backend() == Backend::cpu) {
    constexpr double long_steps = 16;
    const bool has_long_trajectories = chains_follow_tuning(options, bound) &&
                                       bound.algorithm->sampler().expected_evaluations() > long_steps;
    const bool needs_few = has_small_goal(options) || has_long_trajectories;
    if (needs_few && bound.engine().pilots() == pilot_count && replicas == 1) return few_chains;
    return is_costly(bound) ? fewest : 2 * fewest;
  }
  // Every rung helps to fill a GPU.
  const std::int64_t filling =
      std::max(2 * fewest, padded_to_warps(bound.device->default_chains() / replicas));
  const SplitShape& split = bound.engine().plan().split;
  const bool splits = split.threads > 0;
  if (!splits && bound.engine().plan().staged == nullptr) return filling;
  const double wanted = std::min(options.until_ess.value_or(default_ess) / 20, static_cast<double>(filling));
  const std::int64_t needed = std::max(fewest, padded_to_warps(std::llround(wanted)));
  if (!splits) return needed;
  // Between the two, a thread for each chain would leave most of the GPU idle.
  const std::int64_t most_split = split.most_replicas / replicas / warp_size * warp_size;
  return 4 * needed > filling || most_split < bound.engine().pilots() ? filling
                                                                      : std::min(needed, most_split);
}

/// A run that ends itself stores twice as many draws as its goal has effective ones, or the 20 that each
/// chain makes in any case. It stores about 100 numbers for each effective draw at most: ten times as many
/// took longer to write than to sample. Nested R-hat needs as many stored chains of one superchain as of
/// another.
std::int64_t default_keep(const Options& options, const Description& model, std::int64_t chains) {
  if (options.draws || options.until_mcse) return usual_keep(model);
  const double ess = std::min(options.until_ess.value_or(default_ess), most_stored_numbers / 100);
  const double wanted = std::ceil(std::max(2 * ess, 20.0 * static_cast<double>(chains)) / fewest_kept);
  return fewest_kept *
         std::llround(std::min(wanted, static_cast<double>(usual_keep(model, 100 * ess)) / fewest_kept));
}

}  // namespace

int choose_pilots(const Options& options, const BoundModel& bound) {
  if (bound.algorithm->traits().is_tempered || !options.densities.empty()) return pilot_count;
  // Pilots that share a given start search for no modes. Fewer save a third to a half of all evaluations.
  const bool is_costly_from_a_start = bound.model.batched != nullptr && bound.model.batched->is_costly &&
                                      !options.starts.empty() && options.algorithm == mc::Algorithm::mcmc;
  const bool has_ensemble = options.move == Move::stretch || options.move == Move::differential;
  if (is_costly_from_a_start && !has_ensemble) return few_pilots;
  if (!bound.engine().plan().has_trajectory()) return pilot_count;
  if (bound.model.shape.dimension > largest_for_all_pilots) return few_pilots;
  // Warm-up is then most of the run, and a CPU pays for each pilot. At the default goal they would gain
  // nothing: the smallest of the noisier estimates of ESS makes sampling twice as long. Where there may be
  // other modes, all the pilots and scouts are needed to find them.
  const bool pays = is_costly(bound) && has_small_goal(options) && bound.device->backend() == Backend::cpu;
  return pays && bound.model.expects_one_mode ? few_pilots : pilot_count;
}

/// Chains with long trajectories mix slowly, so each needs long to settle, or to show that it never will.
bool chains_follow_tuning(const Options& options, const BoundModel& bound) {
  const SamplerPlan& plan = bound.engine().plan();
  return bound.device->backend() == Backend::cpu && bound.engine().pilots() == pilot_count &&
         has_goal_within(options, default_ess) && plan.has_trajectory() && plan.move == Move::hmc &&
         !bound.algorithm->traits().is_tempered;
}

std::int64_t usual_keep(const Description& model, double numbers) {
  return std::clamp<std::int64_t>(std::llround(numbers) / model.written_variables(), fewest_kept, 100'000);
}

/// Rather fewer chains than chains shorter than 20: rank R-hat and ESS need a few draws of each.
std::int64_t stored_chains_for(std::int64_t keep, std::int64_t chains, std::optional<std::int64_t> draws) {
  return std::clamp<std::int64_t>(keep / std::min<std::int64_t>(draws.value_or(20), 20), 1, chains);
}

Sizes sizes_with(const Options& options, const Shape& shape, std::int64_t chains, std::int64_t keep) {
  if (keep != keep_all || !options.output || options.keep_on_device)
    return {chains, keep, stored_chains_for(keep, chains, Goal(options).fixed_draws()), 0};
  return {chains, keep, chains,
          std::max<std::int64_t>(1, streamed_numbers / (chains * (shape.variables + statistic_count)))};
}

Sizes choose_sizes(const Options& options, const BoundModel& bound) {
  const Shape& shape = bound.engine().shape();
  const Footprint footprint = bound.algorithm->footprint(0);
  const std::int64_t filling = usual_chains(options, bound, footprint.replicas);
  const double chain_bytes = bytes_of_a_chain(bound, footprint, filling);
  const bool is_cpu = bound.device->backend() == Backend::cpu;
  // Not by the free memory, which would give one seed different results. What does not fit is refused.
  const double room = static_cast<double>(bound.device->total_bytes()) -
                      (is_cpu ? 0 : static_cast<double>(bound.storage.bytes()));
  const auto fitting = static_cast<std::int64_t>(std::max(room / 2 / chain_bytes, 1.0));
  const std::int64_t chains = options.chains.value_or(std::min(filling, fitting));
  return sizes_with(options, shape, chains,
                    options.keep.value_or(default_keep(options, bound.model, chains)));
}

}  // namespace mc::detail
