// What comes before sampling: each rank builds the model, and the leader warms up.
#include <algorithm>
#include <mutex>
#include <utility>

#include "base/messages.hpp"
#include "device/crew.hpp"
#include "measurements/measurements.hpp"
#include "run/rank_runner.hpp"

namespace mc::detail {

void RankRunner::bind() {
  const Stopwatch watch;
  const bool is_first = team_.is_leader() && !options_.resume;
  if (is_first) identity_.seed = seed_for(options_);
  const char* const other = team_.is_leader() ? "the checkpoint's" : "rank 0's";
  if (!is_first) identity_.require_same_facts(program_, options_, other);
  Options settled = options_;
  settled.seed = identity_.seed;
  if (!team_.is_leader() || options_.backend == Backend::automatic) settled.backend = identity_.backend;

  // The members of one process share the Program, which is not made for that.
  static std::mutex turn;
  const auto lock = team_.is_leader() ? std::unique_lock<std::mutex>() : std::unique_lock(turn);
  if (!is_first && program_.follow) program_.follow(identity_.is_compiled);
  bound_.emplace(program_, settled, team_.seat());
  check_ordinates(options_, engine());
  if (is_first) {
    identity_.pilots = choose_pilots(options_, bound());
    engine().use_pilots(identity_.pilots);
    // What cannot fit is refused before anything is compiled.
    const Sizes sizes = choose_sizes(options_, bound());
    identity_.chains = sizes.chains;
    require_room(options_, bound(), sizes);
    identity_.command = program_.command;
    if (options_.output && !program_.command.empty())
      identity_.directory = std::filesystem::relative(".", *options_.output);
  }
  engine().use_pilots(identity_.pilots);
  bound().load(program_, options_.precision);
  if (!is_first) {
    identity_.require_same_model(bound(), other);
  } else if (options_.output || team_.size() > 1) {
    identity_.take(program_, options_, bound());
  }
  record_.backend = bound().device->backend();
  if (!is_first && record_.backend != identity_.backend) {
    add_to(record_.notices, "The run began on the {} back end, whose draws would differ by rounding.",
           name(identity_.backend));
  }
  if (!is_first && record_.backend == identity_.backend && bound().model.is_compiled != identity_.is_compiled)
    add_to(
        record_.notices,
        "The run began with compiled code, whose draws would differ by rounding. There is no compiler here.");
  identity_.backend = record_.backend;
  identity_.is_compiled = bound().model.is_compiled;
  record_.seconds.compile = watch.seconds();
}

void RankRunner::warm_up(Crew& crew) {
  // A stop waits a second for a point at which a checkpoint can be written. After that the last one stands.
  std::optional<Stopwatch> stopping;
  double fraction = 0;
  Hooks& hooks = bound().hooks;
  hooks.after_launch = [&] {
    const std::int64_t done = engine().effort().iterations;

    const double length =
        options_.warmup ? static_cast<double>(*options_.warmup) : algorithm().usual_warmup();
    // Tuning can lengthen a round.
    fraction =
        std::max(fraction, static_cast<double>(done) / std::max(length, 1.1 * static_cast<double>(done)));
    if (!goes_on({Phase::warmup, done, fraction}) && !stopping) stopping.emplace();
    if (stopping && (!checkpoints_.has_folder() || stopping->seconds() > 1)) throw Cancelled();
    team_.check();
    if (!log_.last_pilots().values.empty() && deadline_.is_due()) deadline_.strike();
  };
  hooks.after_pilots = [&](const HostGrid& pilots, const Sampler& sampler, std::int64_t iterations) {
    log_.note(engine(), pilots, sampler, iterations, deadline_.is_set());
  };
  checkpoints_.checkpointer.at_safe_point = [&] {
    if (stopping || checkpoints_.is_due()) checkpoints_.write();
    if (stopping) throw Cancelled();
  };
  hooks.keeps_pilots = deadline_.is_set();
  hooks.checkpointer = &checkpoints_.checkpointer;
  hooks.crew = &crew;
  if (has_algebra_on_gpu(bound())) hooks.algebra_gpu = bound().device.get();
  // The last quarter of a fixed warm-up is for the fanned-out chains to settle.
  const WarmupPlan plan{
      options_.precision,
      options_.warmup ? std::optional(*options_.warmup - *options_.warmup / 4) : std::nullopt,
      identity_.chains};
  try {
    algorithm().warm_up(plan);
  } catch (const TimeIsUp&) {
    is_tuned_ = false;
    bound().algorithm = std::make_unique<Untuned>(std::move(algorithm()), log_.last_pilots());
    algorithm().warm_up(plan);
  }
  hooks = {};
  bound().device->free_borrowed();
  checkpoints_.checkpointer.at_safe_point = {};
  is_stopping_ = stopping.has_value();
  require_proper_prior(options_, algorithm());

  sizes_ = choose_sizes(goal_.applied_to(options_), bound());
}

void RankRunner::persist_tuned(Archive& archive) {
  archive("is_tuned", is_tuned_)("sizes", sizes_);
  if (archive.is_reading() && !is_tuned_)
    bound().algorithm = std::make_unique<Untuned>(std::move(algorithm()), HostGrid());
  algorithm().persist_tuned(archive);
}

}  // namespace mc::detail
