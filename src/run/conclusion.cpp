// What the leader does alone after sampling: further measurements, the table, and the files.

#include <algorithm>
#include <cmath>

#include "base/messages.hpp"
#include "data/inputs.hpp"
#include "diagnostics/interval.hpp"
#include "measurements/measurements.hpp"
#include "run/generated.hpp"
#include "run/rank_runner.hpp"
#include "run/results.hpp"

namespace mc::detail {

void RankRunner::record_setting() {
  const Seat seat = team_.seat();
  record_.seed = identity_.seed;
  record_.device = bound().device->name();
  record_.threads = bound().threads;
  record_.ranks = seat.is_remote ? seat.size : 1;
  record_.devices = record_.backend == Backend::cuda ? seat.size : 1;
  record_.move = engine().plan().move;
  record_.move_settings = options_.move_settings;
  record_.proposal_center = options_.proposal_center;
  record_.proposal_covariance = options_.proposal_covariance;
  record_.checkpoints = checkpoints_.count();
  record_.seconds.checkpoints = checkpoints_.seconds();
  record_.traffic = {team_.traffic().messages, team_.traffic().bytes};
  if (record_.devices > 1 && !options_.chains) {
    add_to(record_.notices,
           "The default chains fill one GPU, so that a seed gives one result on any number. "
           "--chains {} would fill all.",
           record_.chains * record_.devices);
  }
}

Fit RankRunner::conclude(Population& population, const Verdict& verdict, Fetched stored, Trace trace) {
  const Stopwatch watch;
  const Algorithm::Traits traits = algorithm().traits();
  record_setting();
  bound().hooks.after_launch = [this] { tell(options_, {Phase::summary, 0, 0}); };
  engine().notify();
  measure_ordinates(algorithm(), verdict.totals.iterations / verdict.smallest_ess, options_, record_);
  if (!traits.is_tempered && !deadline_.has_struck()) check_returns(algorithm(), record_);
  Summary summary = summarise_run(record_, verdict, bound().model, stored);
  add_generated(bound().model.generated, record_, stored, summary, [this] { engine().notify(); });
  trace.statistics = std::move(stored.statistics);
  set_interval(summary, stored.draws, options_.interval);
  const Description& model = bound().model;
  if (options_.prior_draws && model.draw_prior) {
    trace.prior = model.draw_prior(record_.seed);
  } else if (options_.prior_draws && !traits.is_exact) {
    // A tenth of the run's evaluations. A cheap model may take about as many as a short warm-up makes.
    constexpr double cheap_operations = 2e9;
    const auto least =
        std::llround(std::min(50'000.0, cheap_operations / std::max(model.cost.operations, 1.0)));
    const std::int64_t budget =
        std::max<std::int64_t>(population.effort().evaluations / 10, deadline_.has_struck() ? 0 : least);
    trace.prior = draw_prior(algorithm(), bound().hooks, budget);
  }
  record_.seconds.summary += watch.seconds();
  DeviceDraws on_device = options_.keep_on_device ? population.share() : DeviceDraws();
  Fit fit(std::move(record_), std::move(summary), std::move(stored.draws), std::move(on_device),
          std::move(trace),
          model.keep_inputs ? std::make_shared<const Inputs>(model.keep_inputs()) : nullptr);
  if (!options_.output) return fit;

  const DrawBlocks all = stored.all ? *stored.all : blocks_of(fit);
  DrawBlocks watched = all;
  watched.new_pointwise = model.new_pointwise;
  watched.for_each = [&](const DrawBlocks::Use& use) {
    all.for_each([&](const DrawBlock& block) {
      engine().notify();
      use(block);
    });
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
