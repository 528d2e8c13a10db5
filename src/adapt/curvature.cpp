// What an adapter does about a posterior whose curvature varies: it learns a map, and halves steps.
#include "adapt/adapter.hpp"

namespace mc::detail {
namespace {

/// Effective draws for each gradient. No map would repay its trial from here.
constexpr double fast_enough = 0.13;
/// The pilots' measure of efficiency has an error of about a tenth. A later map has the benefit of that
/// doubt: it has seen more of the posterior, and its pilots may be in harder places.
constexpr double margin = 1.2;
/// In the units of Cost, for both passes of one evaluation.
constexpr double operations_of_a_link = 5 * Cost::of_a_term;

/// Halving a whole trajectory costs nothing until it is needed, and then holds up a vector or a warp for
/// several.
constexpr float trajectory_tolerance = 25, leg_tolerance = 2;
constexpr int most_legs = 4;
constexpr int fewest_draws = 100;
constexpr double most_halved_trajectories = 0.002, most_halved_steps = 0.01;

Deviations deviations_of(Sample sample) {
  return {DeviceMatrix(centered(std::move(sample.positions))),
          DeviceMatrix(centered(std::move(sample.gradients)))};
}

}  // namespace

void Adapter::survey(Pilots& pilots, int rung, const std::vector<int>& chosen) {
  const bool is_known_normal = coupling_ == Coupling::none && seems_normal() && map_.is_empty();
  if (!may_map_ || is_known_normal || chosen.empty()) {
    survey_ = {};
    return;
  }
  const int first = pilots.first_of(rung);
  const DeviceSample now = pilots.draws(first);
  const Vector steepness = now.gradients.row_squares();
  std::vector<int> sound = chosen;
  std::erase_if(sound, [&](int pilot) { return !std::isfinite(steepness[pilot]); });
  survey_.add(now.select(sound), map_.mapped(pilots.draws_before(first, false)).positions,
              map_.mapped(pilots.draws(first, false)).positions, pilots.evaluations(first).mean());
}

double Adapter::cost_with(int links, const Description& model) const {
  const double size = plan_->size();
  return model.cost.operations + size * (Cost::of_a_term + (metric().is_dense() ? size : 0)) +
         operations_of_a_link * links;
}

bool Adapter::learn_map(const Description& model) {
  const double handicap = cost_with(plan_->size(), model) / cost_with(map_.links(), model);
  if (!survey_.is_full() || handicap * survey_.efficiency() > fast_enough) return false;
  const Sample draws = survey_.draws();
  if (draws.positions.rows() < fewest_draws) return false;
  if (misfit_of(metric().whiten(deviations_of(map_.mapped(draws)))) < most_misfit) return false;
  Deviations whitened;
  // Among many coordinates some links fit by chance, so a map with more kinds must be clearly nearer to
  // normal.
  double least_divergence = HUGE_VAL;
  for (LearnedMap& found : fit_maps(draws)) {
    Deviations mapped = deviations_of(found.mapped(draws));
    Preconditioner fitted(mapped.positions.column_squares().cwiseSqrt() / std::sqrt(mapped.positions.rows()));
    Deviations left;
    fitted.fit(std::move(mapped), true, &left);
    const double divergence = mismatches(left).sum();
    if (!(divergence < 0.9 * least_divergence)) continue;
    least_divergence = divergence;
    map_ = std::move(found);
    reference_.metric = std::move(fitted);
    whitened = std::move(left);
  }
  if (std::isinf(least_divergence)) return false;
  step_ = StepSize(0.5 * std::pow(plan_->size(), -traits().decay));
  time_ = TrajectoryTime(plan_->settings.leapfrog_steps);
  if (coupling_ == Coupling::none) time_.fit(whitened, step_.value());
  is_settled_ = false;
  cloud_ = {};
  survey_ = {};
  geometry_.reset();
  return true;
}

double Adapter::gain_on(const Adapter& other, const Description& model) const {
  const auto speed = [&](const Adapter& of) {
    return of.survey_.efficiency() / cost_with(of.map_.links(), model);
  };

  // A few rounds seldom show what a neck will cost, but the misfit foretells it.
  const double straighter = (other.time_.misfit() + most_misfit) / (time_.misfit() + most_misfit);
  return std::fmin(std::fmax(straighter, 1), 1.5) * speed(*this) / speed(other) *
         (other.map_.is_empty() ? 1 / margin : margin);
}

void Adapter::start_halving() {
  end_survey();
  if (!is_whole_ || !traits().has_trajectory || plan_->settings.step_size > 0) return;
  halving_ = {traits().ends_itself ? leg_tolerance : trajectory_tolerance};
}

bool Adapter::review_halving(Pilots& pilots, int rung) {
  const Feedback seen(pilots, part_, pilots.first_of(rung));
  // NUTS has a leg for each step from the start, at a tolerance that is passed far more often.
  const double usual = traits().ends_itself ? most_halved_steps : most_halved_trajectories;
  if (halving_.tolerance == 0 || !(seen.jump + seen.divergences > usual)) return false;
  halving_ = {leg_tolerance, most_legs};

  return true;
}

}  // namespace mc::detail
