// Each round multiplies the step size by the exponential of its surplus over the goal.
#include "adapt/step_size.hpp"

namespace mc::detail {

Feedback::Feedback(Pilots& pilots, int part, int first) : divergences(pilots.divergences(first).mean()) {
  const Eigen::ArrayXd own_runs = pilots.part_totals(part, Shape::runs, first);
  const Eigen::ArrayXd accepted = pilots.part_totals(part, Shape::acceptance, first);
  runs = own_runs.sum();
  acceptance = accepted.sum() / runs;
  jump = pilots.part_totals(part, Shape::jump, first).sum() / runs;
  jumps = pilots.part_totals(part, Shape::jump, first).array() / own_runs.max(1);
  acceptances = (own_runs > 0).select(accepted / own_runs, acceptance);
}

double Feedback::robust_acceptance() const {
  constexpr int groups = 8;
  const auto means = [](const Vector& of) -> Vector {
    return of.reshaped(of.size() / groups, groups).colwise().mean();
  };
  const Vector harmonic = means(acceptances.cwiseMax(0.05).cwiseInverse()).cwiseInverse();
  return quantile_of(harmonic - 3 * means(jumps), 0.5) - 5 * divergences;
}

StepGoal::StepGoal(const MoveTraits& traits, int size)
    : kind(traits.goal),
      value(traits.goal_in_many + (traits.goal_in_one - traits.goal_in_many) * std::pow(size, -0.85)),
      while_climbing(std::min(value, 0.7)),
      pace(traits.uses_gradient ? 1 : 2.5),
      is_robust(traits.has_trajectory) {}

void StepSize::learn(const StepGoal& goal, const Feedback& seen, const Stage& stage) {
  if (goal.kind == MoveTraits::Goal::nothing) return;
  if (goal.kind == MoveTraits::Goal::jump) {
    value_ *= std::pow(std::clamp(seen.jump / goal.value, 0.2, 5.0), 0.8 * stage.gain);
  } else if (seen.acceptance < 0.02) {
    value_ /= 4;
  } else if (stage.is_climbing) {
    // It falls faster while chains are stuck.
    const double stuck = static_cast<double>((seen.acceptances.array() < 0.001).count()) /
                         static_cast<double>(seen.acceptances.size());
    value_ *= std::exp((goal.pace + 0.5) * (seen.acceptance - goal.while_climbing) + std::log(0.7) * stuck);
  } else {
    value_ *= std::exp(goal.pace * stage.gain * std::max(goal.surplus(seen), -1.0));
  }
}

}  // namespace mc::detail
