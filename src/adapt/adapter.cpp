// The step size follows the part's goal, and the reference its block's draws, mode or prior.
#include "adapt/adapter.hpp"

#include <fmt/core.h>

#include <manychain/kernels/moves/trajectory.hpp>

#include "adapt/start.hpp"

namespace mc::detail {

namespace {

/// By calculation, a normal proposal with 0.7 of a normal posterior's sd shows about this.
constexpr double heaviest_weight_tail = 0.4;
constexpr double slightest_misfit = most_misfit / 10;

}  // namespace

Adapter::Adapter(Pilots& pilots, int part, double inverse_temperature, Coupling coupling)
    : plan_(&pilots.engine().plan().parts[part]),
      gpu_(pilots.gpu()),
      part_(part),
      coupling_(coupling),
      is_whole_(pilots.engine().plan().is_whole()),
      may_map_(coupling == Coupling::none ? pilots.engine().plan().has_trajectory()
                                          : pilots.engine().plan().may_map && coupling == Coupling::swaps),
      // A view would copy its indices for each column.
      reference_{Matrix(pilots.positions()(Eigen::all, plan_->coordinates)).colwise().mean(),
                 Preconditioner(start_scales(pilots.engine().model())(plan_->coordinates), !plan_->is_local)},
      step_(running_traits().first_step * std::pow(plan_->size(), -running_traits().decay)),
      time_(plan_->settings.leapfrog_steps) {
  if (traits().reference == MoveTraits::Reference::prior)
    take_prior(*plan_, {pilots.engine(), 1, false, pilots.positions().row(0), plan_->coordinates},
               reference_);
  take_given(*plan_, reference_);
  if (!has_gradients()) return;
  const Vector steepness =
      (inverse_temperature * metric().whiten_gradients(pilots.gradients())).rowwise().norm();
  // A gradient that is no number counts as the steepest.
  step_.set(std::exp(-0.5 * (steepness.array() < 1e100).select(steepness.array(), 1e100).log1p().mean()));
}

StepGoal Adapter::goal(const SamplerPlan& sampler) const {
  StepGoal goal(running_traits(), plan_->size());
  if (running_traits().uses_gradient && sampler.has(PartPlan::Role::jump)) {
    // All models share a step size, and at the usual acceptance it diverges in the narrower ones.
    goal.value = goal.while_climbing = 0.95;
    goal.pace = 2;
    goal.is_robust = false;
  } else if (goal.is_robust && coupling_ != Coupling::none) {
    goal.value -= 0.05;  // swaps carry a replica out of a hard place
  }
  return goal;
}

void Adapter::gather(Pilots& pilots, int rung, const std::vector<int>& chosen, const Stage& stage) {
  const int first = pilots.first_of(rung);
  DeviceSample now = map_.mapped(pilots.draws(first, has_gradients()));
  if (fits_changes()) {
    const DeviceSample before = map_.mapped(pilots.draws_before(first, has_gradients()));
    now.positions.add(before.positions, -1);
    now.gradients.add(before.gradients, -1);
    return cloud_.add_changes(now, metric());
  }
  now = now.select(chosen);
  if (!has_gradients())
    now.positions = DeviceMatrix(block_cloud(std::move(now.positions).fetch(), *plan_, reference_));
  cloud_.add_draws(std::move(now), metric(), stage.is_climbing);
}

void Adapter::limit_step(const Stage& stage) {
  const bool is_timed = traits().has_trajectory && !stage.is_climbing;
  step_.limit(std::min(running_traits().largest_step, is_timed ? time_.longest_step() : math::infinity));
}

void Adapter::learn(Pilots& pilots, int rung, const std::vector<int>& chosen, const Stage& stage) {
  if (plan_->role == PartPlan::Role::jump || plan_->role == PartPlan::Role::proposal) return;
  const Sampler& sampler = pilots.sampler();
  const bool is_drawn =
      plan_->role == PartPlan::Role::draw &&
      (sampler.inverse_temperature(rung) == 1 || (plan_->is_tempered_too && !sampler.tempers_prior()));
  // Under simulated tempering the coldest rung's walk serves all the others.
  if (!is_settled_ && (!is_drawn || coupling_ != Coupling::none)) gather(pilots, rung, chosen, stage);
  const Feedback seen(pilots, part_, pilots.first_of(rung));
  if (is_drawn || seen.runs == 0) return;
  survey(pilots, rung, stage.is_climbing ? std::vector<int>() : chosen);

  const StepGoal wanted = goal(pilots.engine().plan());
  if (time_.has_fixed_steps()) return time_.judge_fixed_steps(wanted.surplus(seen));

  const Trajectory last(sampler.tuning(rung, part_), pilots.engine().offset() - 1);
  // A trajectory cut into steps far shorter than allowed says nothing in favour of longer ones.
  const bool is_timed = pilots.has_trace() && !traits().ends_itself;
  const bool says_nothing = is_timed && wanted.surplus(seen) >= 0 && last.step_size < 0.7 * step_.value();
  if (!has_given_step(stage) && !says_nothing) step_.learn(wanted, seen, stage);
  if (is_timed) {
    DeviceMatrix before = map_.mapped(pilots.draws_before(0, false)).positions;
    time_.learn(chees_gradient(metric(), std::move(before), pilots.trace(), seen.acceptances, last),
                step_size(stage));
  }
  limit_step(stage);
  if (!is_settled_) return;
  step_.add_to_average();
  time_.add_to_average();
}

void Adapter::refit(const Stage& stage) {
  if (is_settled_ || cloud_.is_empty()) return;
  geometry_.reset();
  if (!spans_posterior() && plan_->center.empty() && traits().reference != MoveTraits::Reference::prior)
    reference_.center = cloud_.positions().colwise().mean();
  const double size_before = metric().log_size();
  const bool fits_time = traits().has_trajectory && is_whole_ && !fits_changes() && !stage.is_climbing;
  Deviations whitened;
  if (!fits_metric() ||
      !cloud_.fit(reference_.metric, gpu_, traits().has_trajectory, fits_time ? &whitened : nullptr))
    return;
  // The draws of a climb lie along its path, and an ensemble of them could never leave it.
  if (traits().reference == MoveTraits::Reference::ensemble && !stage.is_climbing && plan_->center.empty()) {
    const Matrix draws = cloud_.positions();
    reference_.ensemble =
        draws.bottomRows(std::min<Eigen::Index>(draws.rows(), ensemble_size(plan_->size())));
  }
  if (fits_time) time_.fit(whitened, step_size(stage));
  if (fits_changes()) {
    cloud_.keep_last(is_fitted_ ? 2 : 0);
    // Without gradients the changes tell the shape alone: their size is the step's own.
    if (!has_gradients()) step_.set(step_.value() * std::exp(size_before - metric().log_size()));
    // Simulated tempering scales one rung's steps for all, which an angle would not bear.
    if (coupling_ == Coupling::swaps) time_.assume_normal();
  }
  // What suited the scales of the start says nothing of the first fitted metric.
  if (has_gradients() && !is_fitted_ && stage.is_climbing) step_.set(0.1);
  is_fitted_ = true;
  limit_step(stage);
}

std::optional<std::string> Adapter::settle(Pilots& pilots, int rung) {
  is_settled_ = true;
  cloud_ = {};
  step_.clear_average();
  time_.clear_average();
  if (traits().reference == MoveTraits::Reference::spread) return std::nullopt;
  geometry_.reset();
  Conditional density{pilots.engine(),
                      pilots.sampler().inverse_temperature(rung),
                      pilots.sampler().tempers_prior(),
                      {},
                      plan_->coordinates};
  const Matrix positions = pilots.positions(pilots.first_of(rung));
  Eigen::Index best = 0;
  evaluate_points(density.engine, positions, density.inverse_temperature, density.tempers_prior)
      .log_densities.maxCoeff(&best);
  density.base = positions.row(best);

  const bool is_plain = !plan_->is_local && !plan_->is_marginal;
  if (traits().reference == MoveTraits::Reference::prior) take_prior(*plan_, density, reference_);
  if (traits().reference == MoveTraits::Reference::mode && is_plain)
    reference_ = tailor(density, {density.origin(), reference_.metric});
  take_given(*plan_, reference_);
  if (!traits().is_independent) return std::nullopt;

  const MoveSettings& given = plan_->settings;
  step_.set(traits().first_step);
  log_bound_ = std::log(given.bound > 0 ? given.bound : 1.5);
  if (!is_plain) return std::nullopt;
  const WeightSample weights = weigh(density, reference_, step_size({}), given.freedom);
  if (given.bound == 0 && std::isfinite(weights.log_upper_quartile)) log_bound_ = weights.log_upper_quartile;
  if (!(weights.tail_index > heaviest_weight_tail && weights.grow_outwards)) return std::nullopt;
  return fmt::format(
      "The proposal of {} has lighter tails than the posterior (its weights have a Pareto k of {:.2f}), so "
      "the tails are seldom reached and then hard to leave. Use a larger --step-size, a smaller --freedom, "
      "or another move.",
      plan_->name, weights.tail_index);
}

void Adapter::try_fixed_steps(int fewest) {
  if (plan_->settings.step_size == 0 && !traits().ends_itself) time_.try_fixed_steps(step_.value(), fewest);
}

void Adapter::try_longest_step() {
  if (time_.misfit() < slightest_misfit && !traits().ends_itself && plan_->settings.step_size == 0)
    step_.set(time_.longest_step());
  limit_step({});
}

bool Adapter::has_longest_step() const {
  return time_.misfit() < slightest_misfit && step_.value() >= time_.longest_step();
}

void Adapter::follow(const Adapter& coldest, const Tuning& as_sent) {
  if (!fits_changes()) return;
  step_.set(step_.value() * std::exp(metric().log_size() - coldest.metric().log_size()));
  reference_ = coldest.reference_;
  geometry_.reset();
  time_.hold_steps(static_cast<int>(std::ceil(as_sent.trajectory.mean_steps)));
}

void Adapter::freeze() {
  step_.freeze();
  time_.freeze();
  limit_step({});  // the mean of steps at their limit may round past it
}

void Adapter::send(Sampler& sampler, int rung, const Stage& stage) {
  if (!geometry_) geometry_ = std::make_shared<Geometry>(geometry_of(*plan_, reference_, map_));
  Tuning tuning{.step_size = step_size(stage), .halving = halving_, .is_climbing = stage.is_climbing};
  if (traits().has_trajectory) time_.lay_out(stage, traits().ends_itself, tuning);
  tuning.reference = {.log_peak = log_peak(plan_->settings, plan_->size()) -
                                  plan_->size() * (std::log(tuning.step_size) + metric().log_size()),
                      .log_bound = log_bound_,
                      .is_settled = is_settled_};
  sampler.tune(rung, part_, tuning, geometry_);
}

void Adapter::persist(Archive& archive) {
  archive("is_fitted", is_fitted_)("is_settled", is_settled_)("center", reference_.center)("metric",
                                                                                           reference_.metric);
  archive("cloud", cloud_)("step_size", step_)("trajectory", time_)("log_bound", log_bound_);
  archive("may_map", may_map_);
  if (traits().reference == MoveTraits::Reference::ensemble) {
    archive("ensemble", reference_.ensemble);
    archive.require(reference_.ensemble.size() == 0 || reference_.ensemble.cols() == plan_->size(),
                    "ensemble");
  }
  archive("map", map_)("survey", survey_)("tolerance", halving_.tolerance)("most_legs", halving_.most_legs);

  if (archive.is_reading()) geometry_.reset();
}

}  // namespace mc::detail
