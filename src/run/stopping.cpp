// Records towards a goal, and decides when to stop or to start again.
#include <algorithm>
#include <cmath>

#include "run/sampling.hpp"

namespace mc::detail {
namespace {

/// How many times the usual effort a precision that the user has set may take, without a limit of theirs.
constexpr double most_extension = 1000;

}  // namespace

double Sampling::most_evaluations() const {
  return std::floor(std::clamp(2e7 / static_cast<double>(population_.chains()), 2e4, 2e6));
}

double Sampling::spent_evaluations() const {
  return static_cast<double>(population_.effort().evaluations_per_chain - fan_out_.evaluations_per_chain);
}

bool Sampling::gives_up(const Verdict& verdict, double sufficiency, bool is_precise) const {
  const bool stay_apart =
      verdict.unmixed && verdict.smallest_ess < 2 * static_cast<double>(population_.superchains());
  const bool is_stuck =
      population_.age() >= patience * round_ &&
      (stay_apart || (verdict.findings.sufficiency < 0.02 && !verdict.findings.warnings.empty()));
  const bool is_lost =
      verdict.not_finite || verdict.is_frozen() || (verdict.diverges() && verdict.totals.divergences >= 20);
  if (is_stuck || is_lost) return true;
  if (spent_evaluations() < most_evaluations()) return false;
  const bool is_in_reach = verdict.smallest_ess >= least_ess &&
                           spent_evaluations() <= most_extension * most_evaluations() * sufficiency;
  return !(goal_.is_asked() && !is_precise && (goal_.draws || goal_.seconds || is_in_reach));
}

/// A run that stopped as soon as its noisy error met the goal would stop where that error is too small by
/// chance. So, as in Stein's two stages, an early look sets a length with room for the noise, and there is
/// no other look until then. It is 0 while the goal is too far off to forecast.
double Sampling::plan(const Verdict& verdict) const {
  const double sufficiency = goal_.sufficiency(verdict);
  if (!goal_.is_asked() || sufficiency < 1.0 / 3) return 0;
  const Moments& moments = population_.moments();
  return static_cast<double>(moments.draws()) / sufficiency *
         std::exp(1.5 * std::sqrt(2 / moments.degrees_of_freedom()));
}

/// The run is looked at after every second batch.
void Sampling::record_towards_goal() {
  const auto may_go_on = [&] { return population_.draws() < most_draws() && !deadline_.has_struck(); };
  if (deadline_.has_struck() && population_.draws() == 0) {
    population_.record_until(1);
    return finish(Goal::End::time_in_warmup);
  }
  if (!target_ && may_go_on()) {
    if (!is_second_batch_ && population_.batches() >= population_.batch_limit()) {
      population_.merge_batches();
      batch_ *= 2;
    }
    target_ = std::min(population_.draws() + batch_, most_draws());
  }
  if (target_) record_batch();
  is_second_batch_ = !is_second_batch_ && may_go_on();
  if (is_second_batch_) return;
  const Moments& moments = population_.moments();
  if (!may_go_on()) return finish(moments.draws() == most_draws() ? Goal::End::draws : Goal::End::time);

  const bool is_early = moments.draws() < shortest_ || moments.batches() < moments.wanted_stretches();
  if (!goal_.is_length() && static_cast<double>(moments.draws()) >= planned_ &&
      !(is_early && spent_evaluations() < most_evaluations())) {
    look();
  }
}

/// Warm-up measures the rounding noise where the pilots are. Far down a neck it may be a thousand times that.
bool Sampling::may_owe_divergences_to_rounding(const Verdict& verdict) const {
  return verdict.has_necks && verdict.diverges() && verdict.is_single && asked_ == Precision::automatic;
}

void Sampling::look() {
  const auto draws = static_cast<double>(population_.moments().draws());
  const Verdict verdict = judge(population_);
  // Gradients that are too noisy to show a neck in any run that it would make are not waited for.
  const bool may_show_necks = spent_evaluations() < 4 * most_evaluations() * verdict.necks.sufficiency;
  const double sufficiency = std::min({goal_.sufficiency(verdict), verdict.findings.sufficiency,
                                       may_show_necks ? verdict.necks.sufficiency : 1});
  const bool was_planned = planned_ > 0;
  planned_ = plan(verdict);
  engine_.team().broadcast(std::span(&planned_, 1));
  if (agreed(may_owe_divergences_to_rounding(verdict)) && may_start_again()) {
    has_left_single_ = true;
    population_.use_double();
    restart_ = "trajectories diverged, so it starts again in double precision";
    return drop(first_rounds);
  }
  const bool is_precise = sufficiency >= 1 && (was_planned || draws >= planned_);
  if (agreed(is_precise && verdict.is_stationary())) return finish(Goal::End::goal);
  if (agreed(gives_up(verdict, sufficiency, is_precise))) return finish(Goal::End::patience);

  expected_draws_ = planned_ > draws ? planned_ : draws * std::max(1.2, 1 / std::max(sufficiency, 1e-9));
  if (agreed(!verdict.is_stationary() && verdict.smallest_ess >= least_ess) &&
      3 * spent_evaluations() < most_evaluations() && may_start_again()) {
    // What was recorded carries the bias of the start. The next try is longer, so it is no easier to pass.
    shortest_ = 2 * population_.moments().draws();
    expected_draws_ = std::max(expected_draws_, static_cast<double>(shortest_));
    restart_ = "the chains had not settled, so their draws count as warm-up and it starts again";
    drop(0);
  }
}

}  // namespace mc::detail
