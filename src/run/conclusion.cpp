// What the leader does alone after sampling: further measurements, the table, and the files.
#include <fmt/core.h>

#include <algorithm>

#include "jump/returns.hpp"
#include "moves/ordinates.hpp"
#include "output/folder.hpp"
#include "run/member.hpp"
#include "run/results.hpp"
#include "tempering/prior_draws.hpp"

namespace mc::detail {

void Member::record_setting() {
  const Seat seat = team_.seat();
  record_.seed = identity_.seed;
  record_.device = bound().device->name();
  record_.threads = bound().threads;
  record_.ranks = seat.is_remote ? seat.size : 1;
  record_.devices = record_.backend == Backend::cuda ? seat.size : 1;
  record_.move = bound().move;
  record_.move_settings = options_.move_settings;
  record_.proposal_center = options_.proposal_center,
  record_.proposal_covariance = options_.proposal_covariance;
  record_.checkpoints = checkpoints_.count(), record_.seconds.checkpoints = checkpoints_.seconds();
  record_.traffic = {team_.traffic().messages, team_.traffic().bytes};
  if (record_.devices > 1 && !options_.chains) {
    record_.notices.push_back(
        fmt::format("The default chains fill one GPU, so that a seed gives one result on any number. "
                    "--chains {} would fill all.",
                    record_.chains * record_.devices));
  }
}

Fit Member::conclude(Population& population, const Verdict& verdict, Fetched stored, Trace trace) {
  const Stopwatch watch;
  Description& model = bound().model;
  record_setting();
  engine().after_launch = [this] { tell(options_, {Phase::summary, 0, 0}); };
  engine().after_launch();
  measure_ordinates(engine(), warmed_.pilots.value(), verdict.totals.iterations / verdict.smallest_ess,
                    options_, record_);
  if (!is_tempered_ && !deadline_.has_struck()) check_returns(engine(), warmed_.pilots.value(), record_);
  Summary summary = summarise_run(record_, verdict, model, stored);
  trace.statistics = std::move(stored.statistics);
  if (options_.prior_draws && warmed_.pilots && record_.move != Move::perfect) {
    // A third of the run's evaluations, or for a short run about as many as its warm-up made.
    const std::int64_t budget =
        std::max<std::int64_t>(engine().effort().evaluations / 3, deadline_.has_struck() ? 0 : 50'000);
    if (!model.prior_target.empty()) model.target = model.prior_target;
    trace.prior = draw_prior(engine(), plan_.wide, *warmed_.pilots, budget);
  }
  record_.seconds.summary += watch.seconds();
  DeviceDraws on_device = options_.keep_on_device ? population.share() : DeviceDraws();
  Fit fit(std::move(record_), std::move(summary), std::move(stored.draws), std::move(on_device),
          std::move(trace));
  if (!options_.output) return fit;

  const DrawBlocks all = stored.all ? *stored.all : blocks_of(fit);
  DrawBlocks watched = all;
  watched.for_each = [&](const DrawBlocks::Use& use) {
    all.for_each([&](const DrawBlock& block) { engine().after_launch(), use(block); });
  };
  try {
    if (write_failure_.empty()) write_results(fit, watched, *options_.output, options_.writing);
  } catch (const RunError& error) {
    write_failure_ = error.what();
  }
  if (!write_failure_.empty()) throw WriteError(write_failure_, std::move(fit));
  return fit;
}

}  // namespace mc::detail
