// A checkpoint has the scopes `identity` and `run`, and then those of warm-up, or `tuned` and `sampling`.
#include "run/member.hpp"

#include <fmt/core.h>

#include <array>
#include <mutex>

#include "moves/ordinates.hpp"
#include "output/folder.hpp"
#include "perfect/run.hpp"
#include "run/results.hpp"

namespace mc::detail {
namespace {

/// Single precision needs the double kernels too, to measure its rounding noise against.
WarmupPlan plan_warmup(const Program& program, const BoundModel& bound, const Options& options) {
  if (bound.move == Move::perfect) return plan_perfect(program, bound.model, bound.device->backend());
  std::vector<Precision> precisions{Precision::float64};
  if (options.precision != Precision::float64) precisions.push_back(Precision::float32);
  const std::vector<Kernels> kernels =
      program.kernels_for(bound.model, bound.device->backend(), bound.move, precisions);
  // The last quarter of a fixed warm-up is for the fanned-out chains to settle.
  return {options.precision, kernels.back(), kernels.front(),
          options.warmup ? std::optional(*options.warmup - *options.warmup / 4) : std::nullopt};
}

}  // namespace

void Member::bind() {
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
  bound_.emplace(program_, settled, team_.seat());
  check_ordinates(options_, bound().model);
  if (is_first) {
    // What cannot fit is refused before anything is compiled.
    identity_.chains = choose_sizes(options_, bound(), 1).chains;
    const std::int64_t rungs = expected_rungs(options_, bound().model);
    require_room(options_, bound(), choose_sizes(options_, bound(), replicas_of(options_, rungs)), rungs);
    identity_.command = program_.command;
    if (options_.output && !program_.command.empty())
      identity_.directory = std::filesystem::relative(".", *options_.output);
  }
  plan_ = plan_warmup(program_, bound(), options_);
  // One long step lingers in a heavy tail. The mixing test of so few chains took that for a fault in 2% of
  // runs.
  if (identity_.chains < std::int64_t{2} * pilot_count) plan_.fewest_steps = 2;
  if (!is_first) {
    identity_.require_same_model(bound(), plan_.wide, other);
  } else if (options_.output || team_.size() > 1) {
    identity_.take(program_, options_, bound(), plan_.wide);
  }
  record_.backend = bound().device->backend();
  if (!is_first && record_.backend != identity_.backend) {
    record_.notices.push_back(fmt::format(
        "The run began on the {} back end, whose draws would differ by rounding.", name(identity_.backend)));
  }
  identity_.backend = record_.backend;
  record_.seconds.compile = watch.seconds();
}

void Member::take_goal() {
  const Goal asked(options_);
  has_new_goal_ = options_.resume && asked != Goal(Options()) && asked != goal_;
  if (has_new_goal_) goal_ = asked, deadline_.reset(asked.seconds), checkpoints_.hurry();
  if (options_.resume) ++record_.resumes;
}

void Member::warm_up_pilots(PilotLog& log) {
  const Description& model = bound().model;
  is_tempered_ = needs_ladder(options_, model);
  // A stop waits a second for a point at which a checkpoint can be written. After that the last one stands.
  std::optional<Stopwatch> stopping;
  double fraction = 0;
  engine().after_launch = [&] {
    const std::int64_t done = engine().effort().iterations;
    const double usual = is_tempered_ ? 150 : 75 * static_cast<double>(round_length(engine()));
    const double length = options_.warmup ? static_cast<double>(*options_.warmup) : usual;
    // Tuning can lengthen a round.
    fraction =
        std::max(fraction, static_cast<double>(done) / std::max(length, 1.1 * static_cast<double>(done)));
    if (!goes_on({Phase::warmup, done, fraction}) && !stopping) stopping.emplace();
    if (stopping && (!checkpoints_.has_folder() || stopping->seconds() > 1)) throw Cancelled();
    team_.check();
  };
  checkpoints_.keeper.at_safe_point = [&] {
    if (stopping || checkpoints_.is_due()) checkpoints_.write();
    if (stopping) throw Cancelled();
  };
  engine().keeper = &checkpoints_.keeper;
  warmed_ = bound().move == Move::perfect ? skip_warmup(engine(), plan_) : log.watch(plan_, [&] {
    return is_tempered_ ? warm_up_ladder(engine(), plan_, ladder_) : warm_up(engine(), plan_);
  });
  engine().keeper = nullptr;
  if (deadline_.has_struck()) is_tempered_ = false;
  if (uses_ordinates(options_, model)) require_proper_prior(engine(), warmed_.pilots.value());
  is_stopping_ = stopping.has_value();
  engine().after_launch = checkpoints_.keeper.at_safe_point = {};

  Options sized = options_;
  goal_.apply_to(sized);
  sizes_ = choose_sizes(sized, bound(), replicas_of(options_, std::ssize(engine().rungs)));
  if (warmed_.pilots_differ && sizes_.chains < pilot_count) {
    warmed_.warnings.push_back(
        fmt::format("Warm-up's {0} chains stayed apart, so there may be modes that fewer cannot show. Use at "
                    "least {0} --chains, or --tempering.",
                    pilot_count));
  }
  if (is_tempered_ && !options_.tempering) {
    warmed_.notices.push_back(fmt::format("Tempering is on, since the evidence comes from its ladder: {}.",
                                          why_no_ordinates(model)));
  }
}

void Member::persist_tuned(Archive& archive) {
  persist_engine(archive, engine(), plan_);
  archive("warmed", warmed_), archive("ladder", ladder_), archive("is_tempered", is_tempered_),
      archive("sizes", sizes_);
  std::int64_t columns = warmed_.pilots ? warmed_.pilots->chains() : 0;
  archive("pilot_count", columns);
  archive.require(columns >= pilot_count && columns <= std::int64_t{most_rungs} * pilot_count, "pilot_count");
  if (archive.is_reading()) warmed_.pilots.emplace(engine().device(), engine().shape().state_rows(), columns);
  const Team alone;
  TeamGrid::of(engine().device(), alone, warmed_.pilots.value(), columns).persist(archive, "pilots");
}

std::unique_ptr<Scheme> Member::make_scheme() {
  if (bound().move == Move::perfect) return draw_exactly(engine(), sizes_.chains);
  if (!is_tempered_) return std::make_unique<Scheme>(engine(), sizes_.chains);
  return (ladder_.asked.simulated ? simulate : couple)(engine(), sizes_.chains, ladder_);
}

void Member::after_sampling_launch(const Progress& progress) {
  const bool leads = team_.is_leader();
  std::array wanted{!goes_on(progress) || is_stopping_ ? 1.0 : 0.0,
                    leads && checkpoints_.is_due() ? 1.0 : 0.0, leads && deadline_.is_due() ? 1.0 : 0.0};
  team_.largest(wanted);
  const auto [stop, checkpoint, strike] = wanted;
  // A run whose time is up is about to end, and its chains may be catching up with one another.
  if (stop + checkpoint > 0 && !deadline_.has_struck()) checkpoints_.write();
  if (stop > 0) throw Cancelled();
  if (strike > 0) deadline_.strike();
}

Fit Member::run() {
  try {
    return run_stages();
  } catch (const std::bad_alloc&) {
    throw OutOfMemory(memory_use_);
  }
}

Fit Member::run_stages() {
  Keeper& keeper = checkpoints_.keeper;
  const Keeper::Scope identity(
      &keeper, "identity", [&](Archive& archive) { identity_.persist(archive); }, Keeper::once);
  // The leader goes first, so that the others find a compiled model in the cache.
  if (team_.is_leader()) bind();
  checkpoints_.share();
  if (!team_.is_leader()) bind();
  team_.wait_for_all();

  memory_use_ = {"warming up, which needs as much for any number of chains",
                 "use a smaller model or fewer rungs"};
  deadline_ = Deadline(options_.max_seconds);
  PilotLog log(engine(), deadline_);
  const Keeper::Scope clock(
      &keeper, "run",
      [&](Archive& archive) {
        archive("goal", goal_), archive("deadline", deadline_), archive("log", log),
            archive("resumes", record_.resumes);
      },
      Keeper::once);
  ladder_ = {options_.tempering.value_or(Tempering()), options_.evidence, identity_.chains};
  if (team_.is_leader()) {
    take_goal();
    if (!options_.resume) checkpoints_.write();
    if (!keeper.awaits("tuned")) warm_up_pilots(log);
  }
  const Keeper::Scope tuned(
      &keeper, "tuned", [&](Archive& archive) { persist_tuned(archive); }, Keeper::once);
  checkpoints_.share();
  has_new_goal_ = team_.sum(has_new_goal_ ? 1 : 0) > 0;
  checkpoints_.share_checkpoint("sampling");
  Options sized = options_;
  goal_.apply_to(sized);
  require_room(sized, bound(), sizes_, std::max<std::int64_t>(1, std::ssize(ladder_.powers)));

  memory_use_ = {"sampling", "use fewer --chains or a smaller --keep"};
  engine().share_with(&team_);
  const std::unique_ptr<Scheme> scheme = make_scheme();
  Population population(*scheme, warmed_, sizes_, goal_.fixed_draws(),
                        options_.output.value_or("") / spool_file);
  const bool settles_until_mixed = !options_.warmup && bound().move != Move::perfect;
  Sampling sampling(population,
                    settles_until_mixed ? std::nullopt : std::optional(options_.warmup.value_or(0) / 4),
                    goal_, deadline_);
  const Keeper::Scope chains(&keeper, "sampling", [&](Archive& archive) {
    sampling.persist(archive), archive("population", population);
  });
  if (has_new_goal_) sampling.extend();
  team_.wait_for_all();
  checkpoints_.commit();
  engine().after_launch = [&] { after_sampling_launch(sampling.progress()); };
  const Verdict verdict = sampling.run();

  record_warmup(record_, bound().model, warmed_);
  record_sampling(record_, population, sampling, verdict);
  record_.seconds.warmup = deadline_.seconds() - record_.seconds.sampling;
  try {
    checkpoints_.write();
  } catch (const RunError& error) {
    write_failure_ = error.what();
  }
  memory_use_ = {"summarising and writing the draws", "use a smaller --keep"};
  const Stopwatch watch;
  Fetched stored = population.fetch(options_.keep_on_device);
  record_.seconds.summary = watch.seconds();
  engine().share_with(nullptr);
  std::optional<Fit> fit;
  if (team_.is_leader()) {
    fit = conclude(population, verdict, std::move(stored), {{}, {}, log.stages(), scheme->replica_paths()});
  }
  share_fit(team_, fit);
  return std::move(fit).value();
}

}  // namespace mc::detail
