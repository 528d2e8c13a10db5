// For a normal mode, a move's change in gradient is minus the precision times its change in
// position: so the Fisher fit of the changes gives the mode's covariance.
#include "tempering/rung_tuner.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "warmup/rules.hpp"
#include "warmup/stages.hpp"

namespace mc::detail {
namespace {

constexpr double most_rung_steps = 32;

int first_of(std::size_t rung) { return static_cast<int>(rung) * Pilots::count; }

}  // namespace

RungTuner::RungTuner(Pilots& pilots, double rung_power)
    : power(rung_power),
      metric(start_scales(pilots.engine().model())),
      step_size(first_step(pilots.engine(), rung_power * metric.whiten_gradients(pilots.gradients()))),
      parts(pilots) {}

void RungTuner::before_moves(Pilots& pilots, std::size_t rung) {
  positions_ = pilots.positions(first_of(rung));
  gradients_ = pilots.gradients(first_of(rung));
}

void RungTuner::after_moves(Pilots& pilots, std::size_t rung, double gain) {
  const Engine& engine = pilots.engine();
  if (engine.model().has_proposal) return;
  if (!parts.is_empty()) {
    std::vector<int> all(Pilots::count);
    std::iota(all.begin(), all.end(), 0);
    return parts.learn(pilots, rung, all, gain);
  }
  const Vector acceptances = pilots.acceptances(first_of(rung));
  if (engine.rungs[rung].climbing) {
    step_size = climbing_step(engine, step_size, acceptances);
  } else if (engine.uses_trajectory()) {
    const double surplus =
        std::max(robust_acceptance(acceptances, pilots.divergences(first_of(rung))) - 0.75, -1.0);
    step_size = std::clamp(step_size * std::exp(gain * surplus), 1e-30, 1e3);
    // Past a whole trajectory in one step, a longer step is not even tried.
    if (!shares_metric_) step_size = std::min(step_size, 1.5 * quarter_period);
  } else {
    step_size = std::clamp(
        step_size * std::exp(2.5 * gain * (acceptances.mean() - best_walk_acceptance(pilots.dimension()))),
        1e-30, 1e30);
  }

  const Matrix moved = pilots.positions(first_of(rung)) - positions_;
  const Matrix turned = pilots.gradients(first_of(rung)) - gradients_;
  const Vector steepness = metric.whiten_gradients(turned).rowwise().squaredNorm();
  std::vector<int> chosen;
  for (int pilot = 0; pilot < Pilots::count; ++pilot) {
    if (std::isfinite(steepness[pilot]) && moved.row(pilot).squaredNorm() > 0) chosen.push_back(pilot);
  }
  if (chosen.empty()) return;
  const double limit = 25 * quantile_of(steepness(chosen), 0.5);
  std::erase_if(chosen, [&](int pilot) { return steepness[pilot] > limit; });
  changes_.add(engine, moved(chosen, Eigen::all), turned(chosen, Eigen::all));
  changes_.keep_last(8);
}

void RungTuner::refit(const Engine& engine) {
  parts.refit();
  const double size_before = metric.log_size();
  if (!changes_.fit(metric)) return;
  changes_.keep_last(is_fitted_ ? 2 : 0);
  if (!engine.uses_trajectory()) {
    // The walk's changes tell the shape alone: their size is the step's own.
    step_size *= std::exp(size_before - metric.log_size());
  } else if (!is_fitted_) {
    step_size = 0.1;
  }
  is_fitted_ = true;
}

void RungTuner::adopt_metric(const RungTuner& other) {
  step_size *= std::exp(metric.log_size() - other.metric.log_size());
  metric = other.metric;
  shares_metric_ = true;
}

void RungTuner::send(Engine& engine, std::size_t rung, bool climbing, bool is_simulated,
                     float mean_steps) const {
  Tuning& tuning = engine.rungs[rung];
  tuning.power = power;
  tuning.step_size = step_size;
  tuning.climbing = climbing;
  // Simulated tempering scales one rung's steps for all, which an angle would not bear.
  tuning.is_whitened = engine.uses_trajectory() && is_fitted_ && !climbing && !is_simulated;
  if (tuning.is_whitened) tuning.step_size = std::min(step_size, 1.5 * quarter_period);
  tuning.mean_steps = climbing ? climbing_steps
                      : mean_steps > 0
                          ? mean_steps
                          : static_cast<float>(std::min(quarter_period / tuning.step_size, most_rung_steps));
  parts.send(engine, rung);
}

}  // namespace mc::detail
