// Finds who shares a run, and starts it or only plans it.
#include <manychain/detail/program.hpp>

#include "files/folder.hpp"
#include "measurements/measurements.hpp"
#include "run/rank_runner.hpp"

namespace mc::detail {
namespace {

Fit run_in(Team& team, const Program& program, const Options& options) {
  std::optional<Fit> fit;
  team.together([&] {
    Checkpoints checkpoints(options, team);
    try {
      fit = RankRunner(program, options, team, checkpoints).run();
    } catch (const InputError&) {
      checkpoints.withdraw();
      throw;
    } catch (const NotCoalesced&) {
      checkpoints.withdraw();
      throw;
    }
  });
  return std::move(fit).value();
}

Bytes operator-(const Bytes& more, const Bytes& less) {
  return {more.host - less.host, more.device - less.device, more.disk - less.disk};
}

}  // namespace

Fit run(const Program& program, const Options& options) {
  check_options(options);
  if (options.communicator) return run_in(*options.communicator, program, options);
  if (options.devices.size() < 2) {
    Team alone;
    return run_in(alone, program, options);
  }
  Options quiet = options;
  quiet.progress = {};
  std::optional<Fit> fit;
  on_threads(static_cast<int>(options.devices.size()), [&](const std::shared_ptr<Team>& team) {
    Fit own = run_in(*team, program, team->is_leader() ? options : quiet);
    if (team->is_leader()) fit = std::move(own);
  });
  return std::move(fit).value();
}

Plan plan_run(const Program& program, const Options& options) {
  check_options(options);
  if (options.output) check_output(*options.output, options.writing);
  const int devices = std::max(1, static_cast<int>(options.devices.size()));
  const BoundModel bound(
      program, options,
      options.communicator ? options.communicator->seat() : Seat{.size = devices, .local_size = devices});
  if (!options.devices.empty()) cuda_architecture(options.devices);  // refuses one that is not there
  check_ordinates(options, bound.engine());
  bound.engine().use_pilots(choose_pilots(options, bound));
  const Footprint footprint = bound.algorithm->footprint(0);
  const Sizes sizes = choose_sizes(options, bound);
  require_room(options, bound, sizes);
  Plan plan{bound.device->backend(),
            bound.device->name(),
            bound.engine().plan().move,
            bound.seat.size,
            bound.threads,
            sizes,
            footprint.rungs,
            bytes_for(options, bound, sizes)};
  plan.splits_in_warmup = bound.engine().splits(std::int64_t{bound.engine().pilots()} * footprint.rungs);
  plan.splits_in_sampling = bound.engine().splits(sizes.chains * footprint.replicas);
  plan.split_threads = bound.engine().plan().split.threads;
  plan.is_staged = bound.engine().plan().staged != nullptr;
  plan.may_take_few_chains = sizes.chains > few_chains && chains_follow_tuning(options, bound);
  if (footprint.may_add_rungs) plan.per_rung = bytes_for(options, bound, sizes, 1) - plan.bytes;
  if (sizes.keep == keep_all && !options.draws) {
    Options longer = options;
    longer.draws = 2;
    longer.max_seconds = 1;  // and still of no set length
    plan.per_draw = bytes_for(longer, bound, sizes) - plan.bytes;
  }
  // Reading a large table takes more than sampling it.
  const int readers = options.communicator ? bound.seat.local_size : 1;
  plan.bytes.host = std::max(plan.bytes.host, 1.05 * readers * static_cast<double>(peak_memory()));
  return plan;
}

}  // namespace mc::detail
