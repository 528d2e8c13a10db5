// The step size follows the part's goal, and the reference its block's draws, mode or prior.
#include "moves/part_tuner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include <manychain/error.hpp>
#include <manychain/kernels/moves/proposal.hpp>

#include "moves/block_cloud.hpp"
#include "warmup/decompositions.hpp"
#include "warmup/rules.hpp"
#include "warmup/stages.hpp"

namespace mc::detail {
namespace {

/// By calculation, a normal proposal with 0.7 of a normal posterior's sd shows about this.
constexpr double heaviest_weight_tail = 0.4;

/// All models share a step size, and at the usual acceptance it diverges in the narrower ones.
constexpr double acceptance_among_models = 0.95;

bool has_jump(const Description& model) {
  return std::any_of(model.parts.begin(), model.parts.end(),
                     [](const PartPlan& part) { return part.role == PartPlan::Role::jump; });
}

const MoveTraits& walk_traits() { return entry_of(Move::random_walk).traits; }

double first_step_of(const MoveTraits& traits, int size) {
  return traits.first_step * std::pow(size, -traits.decay);
}

/// The log density at 0 of standard steps.
double log_peak(Steps steps, double freedom, int size) {
  if (steps == Steps::uniform) return -size * std::log(2 * box_half_width);
  if (steps == Steps::normal) return -size * math::log_root_two_pi;
  return math::log_rising(freedom / 2, size / 2.0).value - size / 2.0 * std::log(freedom * math::pi);
}

}  // namespace

PartTuner::PartTuner(Pilots& pilots, int index)
    : plan_(&pilots.engine().model().parts[index]),
      index_(index),
      reference_{pilots.positions()(Eigen::all, plan_->coordinates).colwise().mean(),
                 Preconditioner(start_scales(pilots.engine().model())(plan_->coordinates), !plan_->is_local)},
      step_size_(first_step_of(walks() ? walk_traits() : traits(), plan_->size())) {
  if (traits().reference == MoveTraits::Reference::prior) {
    take_prior({pilots.engine(), 1, pilots.positions().row(0), plan_->coordinates});
  }
  take_given();
}

void PartTuner::take_prior(const Conditional& density) {
  if (!plan_->center.empty() && !plan_->covariance.empty()) return;
  const std::optional<Reference> prior =
      normal_prior(density, start_scales(density.engine.model())(plan_->coordinates));
  if (!prior) {
    throw InputError(
        fmt::format("{} needs a normal prior on the unconstrained scale of all that it moves, and this prior "
                    "is not. Use another "
                    "move, or give --proposal-center and --proposal-covariance.",
                    plan_->name));
  }
  reference_ = *prior;
  if (plan_->is_local) reference_.metric = Preconditioner(prior->metric.sds(), false);
}

void PartTuner::take_given() {
  const Eigen::Index size = reference_.center.size();
  if (!plan_->center.empty()) reference_.center = Eigen::Map<const Vector>(plan_->center.data(), size);
  if (plan_->covariance.empty()) return;
  const Eigen::Map<const Matrix> given(plan_->covariance.data(), size, std::ssize(plan_->covariance) / size);
  const bool is_valid = given.cols() == 1
                            ? given.minCoeff() > 0
                            : given.isApprox(given.transpose(), 1e-6) && cholesky(given).allFinite();
  if (!is_valid) {
    throw InputError(fmt::format(
        "--proposal-covariance of {} must be positive variances, or a symmetric, positive definite matrix.",
        plan_->name));
  }
  reference_.metric = Preconditioner(
      given.cols() == 1 ? Vector(given.col(0).cwiseSqrt()) : Vector::Ones(size), !plan_->is_local);
  if (given.cols() > 1) reference_.metric.compose(given);
}

double PartTuner::freedom() const {
  const MoveSettings& given = plan_->settings;
  if (given.freedom > 0) return given.freedom;
  if (given.steps == Steps::student) return traits().freedom > 0 ? traits().freedom : 5;
  return given.steps == Steps::automatic ? traits().freedom : 0;
}

void PartTuner::learn(Pilots& pilots, int first, const std::vector<int>& chosen, const Tuning& rung,
                      double gain) {
  if (plan_->role == PartPlan::Role::jump) return;
  const Engine& engine = pilots.engine();
  const bool is_drawn = rung.power == 1 || (plan_->heeds_power && !engine.tempers_prior);
  const bool is_idle =
      plan_->role == PartPlan::Role::proposal || (plan_->role == PartPlan::Role::draw && is_drawn);
  // Under simulated tempering the cold rung's walk serves all the others.
  if (!is_settled_ && !chosen.empty() && (!is_idle || engine.rungs.size() > 1)) {
    cloud_.add(engine, block_cloud(pilots.positions(first)(chosen, Eigen::all), *plan_, reference_), {});
    const std::size_t filling =
        reference_.metric.is_dense() ? 8 * plan_->coordinates.size() / Pilots::count : 4;
    rounds_ = rung.climbing ? 0 : std::min<std::size_t>(rounds_ + 1, 64);  // bounds the cloud
    cloud_.keep_last(std::max({filling, std::size_t{2}, reference_.metric.is_dense() ? 2 * rounds_ / 3 : 0}));
  }

  const double runs = pilots.part_totals(index_, Shape::runs, first).sum();
  if (is_idle || runs == 0 || (plan_->settings.step_size > 0 && !walks() && !rung.climbing)) return;
  const MoveTraits& wanted = walks() ? walk_traits() : traits();
  const double goal =
      wanted.uses_gradient && has_jump(engine.model())
          ? acceptance_among_models
          : wanted.goal_in_many + (wanted.goal_in_one - wanted.goal_in_many) * std::pow(plan_->size(), -0.85);
  if (wanted.goal == MoveTraits::Goal::acceptance) {
    const double acceptance = pilots.part_totals(index_, Shape::acceptance, first).sum() / runs;
    const double pace = goal == acceptance_among_models ? 2 : wanted.uses_gradient ? 1 : 2.5;
    step_size_ *= acceptance < 0.02 ? 0.25 : std::exp(pace * gain * (acceptance - goal));
  } else if (wanted.goal == MoveTraits::Goal::jump) {
    const double jump = pilots.part_totals(index_, Shape::jump, first).sum() / runs;
    step_size_ *= std::pow(std::clamp(jump / goal, 0.2, 5.0), 0.8 * gain);
  }
  step_size_ = std::clamp(step_size_, 1e-30, wanted.largest_step);
}

void PartTuner::refit() {
  if (is_settled_ || cloud_.is_empty()) return;
  if (fits_metric()) cloud_.fit(reference_.metric);
  if (plan_->center.empty() && traits().reference != MoveTraits::Reference::prior) {
    reference_.center = cloud_.positions().colwise().mean();
  }
}

std::optional<std::string> PartTuner::settle(Engine& engine, double power, const Vector& best_point) {
  const Conditional density{engine, power, best_point, plan_->coordinates};
  const MoveSettings& given = plan_->settings;
  is_settled_ = true;
  cloud_ = {};
  if (traits().reference == MoveTraits::Reference::prior) take_prior(density);
  const bool is_plain = !plan_->is_local && !plan_->is_marginal;
  if (traits().reference == MoveTraits::Reference::mode && is_plain) {
    reference_ = tailor(density, {density.origin(), reference_.metric});
  }
  take_given();
  if (!traits().is_independent) return std::nullopt;

  step_size_ = given.step_size > 0 ? given.step_size : traits().first_step;
  log_bound_ = std::log(given.bound > 0 ? given.bound : 1.5);
  if (!is_plain) return std::nullopt;
  const WeightSample weights = weigh(density, reference_, step_size_, freedom());
  if (given.bound == 0 && std::isfinite(weights.log_upper_quartile)) log_bound_ = weights.log_upper_quartile;
  if (!(weights.tail_index > heaviest_weight_tail && weights.grow_outwards)) return std::nullopt;
  return fmt::format(
      "The proposal of {} has lighter tails than the posterior (its weights have a Pareto k of {:.2f}), so "
      "the "
      "tails are seldom reached and then hard to leave. Use a larger --step-size, a smaller --freedom, or "
      "another move.",
      plan_->name, weights.tail_index);
}

Part PartTuner::lay_out(const Engine& engine, bool climbing, std::vector<double>& numbers) const {
  const MoveSettings& given = plan_->settings;
  const int size = plan_->size();
  Part part{{}, plan_->block};
  Tuning& tuning = part.tuning;
  tuning.move = plan_->move;
  tuning.climbing = climbing;
  tuning.walks = walks();
  tuning.step_size = given.step_size > 0 && !climbing && !walks() ? given.step_size : step_size_;
  tuning.mean_steps = given.leapfrog_steps > 0 ? static_cast<float>(given.leapfrog_steps)
                      : climbing               ? climbing_steps
                                 : static_cast<float>(std::min(quarter_period / tuning.step_size, 32.0));
  tuning.freedom = walks() ? 0 : freedom();
  tuning.steps = tuning.freedom > 0              ? Steps::student
                 : given.steps == Steps::uniform ? Steps::uniform
                                                 : Steps::normal;
  tuning.tries = given.tries > 0 ? given.tries : 4;
  tuning.log_bound = log_bound_;
  tuning.log_constant = log_peak(tuning.steps, tuning.freedom, size) -
                        size * (std::log(tuning.step_size) + reference_.metric.log_size());
  tuning.retailors =
      retailors(*plan_, engine.shape().dimension) && plan_->center.empty() && plan_->covariance.empty();
  tuning.is_discrete = engine.model().is_discrete(plan_->coordinates.front());
  tuning.with_gradient = traits().uses_gradient;
  tuning.metric.dense = tuning.inverse.dense = reference_.metric.is_dense();
  part.block.size = static_cast<int>(plan_->coordinates.size());

  numbers.insert(numbers.end(), reference_.center.begin(), reference_.center.end());
  const Vector sds = reference_.metric.sds();
  // The scales of jump/rescaling.hpp. One too wide costs little; one too narrow for single precision rounds.
  const Vector scales = sds.cwiseMax(1e-3 * reference_.center.cwiseAbs());
  numbers.insert(numbers.end(), scales.begin(), scales.end());
  numbers.resize(padded_to_warps(std::ssize(numbers)));
  for (const bool is_inverse : {false, true}) {
    for (int group = 0; group < plan_->block.groups; ++group) {
      const Preconditioner metric =
          plan_->is_local ? Preconditioner(sds.segment(group * size, size), false) : reference_.metric;
      (is_inverse ? metric.inverse() : metric).append_entries(numbers);
    }
  }
  return part;
}

}  // namespace mc::detail
