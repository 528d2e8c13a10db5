// The time follows the ChEES criterion. A posterior that is nearly normal then gets a few fixed steps.
#include "adapt/trajectory_time.hpp"

namespace mc::detail {

namespace {

constexpr double climbing_steps = 6;
/// Of a trajectory whose time was learned, and of one whose time is a guess.
constexpr double most_steps = 256, most_unlearned_steps = 32;
/// A little past the quarter period: successive draws then lean slightly apart, and their squares hardly
/// together.
constexpr double short_time = 1.1 * quarter_period;
constexpr int most_fixed_steps = 3;
/// What an iteration is taken to cost beside its steps. At 0, mapped posteriors lost a quarter of their
/// speed; with no heed to cost, a time series drifted to three times its best length.
constexpr double steps_of_an_iteration = 16;
/// Of a trajectory that ends itself.
constexpr double most_leaves = 1023;

}  // namespace

double chees_gradient(const Preconditioner& metric, DeviceMatrix before, const Pilots::Trace& trace,
                      const Vector& acceptances, const Trajectory& taken) {
  const Vector sums = trace.proposals.row_sums() + trace.momenta.row_sums();
  std::vector<int> sound;
  for (int pilot = 0; pilot < acceptances.size(); ++pilot) {
    if (acceptances[pilot] > 1e-4 && std::isfinite(sums[pilot])) sound.push_back(pilot);
  }
  if (sound.empty()) return 0;
  const Vector weights = acceptances(sound) / acceptances(sound).sum();
  DeviceMatrix proposals = trace.proposals.select(sound);
  proposals.shift_columns(-proposals.cross(DeviceMatrix(weights, proposals.gpu())).fetch());
  proposals = metric.whiten(std::move(proposals));
  const Vector starts = metric.whiten(centered(std::move(before))).row_squares();
  const Vector changes = proposals.row_squares() - starts(sound);
  const Vector rates = proposals.row_dots(trace.momenta.select(sound));
  const double time = taken.step_size * taken.steps;
  const double share_of_steps = taken.steps / (taken.steps + steps_of_an_iteration);
  const double gradient = weights.dot(changes.cwiseProduct(4 * time * rates - share_of_steps * changes));
  return std::isfinite(gradient) ? gradient : 0;
}

void TrajectoryTime::keep_in_range(double step_size) {
  time_ = std::min(std::max(time_, least_time_), most_steps * step_size);
}

void TrajectoryTime::learn(double gradient, double step_size) {
  is_learned_ = true;
  const double square = gradient * gradient;
  mean_square_gradient_ = mean_square_gradient_ == 0 ? square : 0.8 * mean_square_gradient_ + 0.2 * square;
  if (mean_square_gradient_ > 0 && std::isfinite(mean_square_gradient_))
    time_ *= std::exp(0.1 * gradient / std::sqrt(mean_square_gradient_));
  keep_in_range(step_size);
}

void TrajectoryTime::fit(const Deviations& whitened, double step_size) {
  // ChEES alone settles on the many short directions, and starves the few long ones.
  const double widest = widest_sd(whitened);
  if (std::isfinite(widest)) least_time_ = 0.85 * quarter_period * widest;
  misfit_ = misfit_of(whitened);
  keep_in_range(step_size);
}

void TrajectoryTime::try_fixed_steps(double step_size, int fewest) {
  const bool is_short = seems_normal() && least_time_ < quarter_period && time_ < 1.5 * quarter_period &&
                        step_size > short_time / most_fixed_steps;
  if (is_short && given_steps_ == 0) fixed_steps_ = fewest;
}

void TrajectoryTime::judge_fixed_steps(double surplus) {
  fixed_surplus_ += surplus;
  if (fixed_surplus_ > 0) return;
  fixed_steps_ = (fixed_steps_ + 1) % (most_fixed_steps + 1);
  fixed_surplus_ = 0;
}

double TrajectoryTime::longest_step() const {
  if (is_whitened() && is_learned_) return short_time;
  return is_whitened() || (!is_learned_ && given_steps_ == 0) ? 1.5 * quarter_period : math::infinity;
}

void TrajectoryTime::lay_out(const Stage& stage, bool ends_itself, Tuning& tuning) const {
  double steps = std::min(time_ / tuning.step_size, is_learned_ ? most_steps : most_unlearned_steps);
  if (ends_itself) {
    steps = stage.is_climbing ? climbing_steps + 1 : tuning.halving.tolerance > 0 ? most_leaves : most_steps;
  } else if (given_steps_ > 0) {
    steps = given_steps_;
  } else if (stage.is_climbing) {
    // Under a fitted metric a quarter period sheds the most energy, but a straggler needs longer to catch up.
    steps = stage.has_gathered ? std::clamp(std::ceil(2 / tuning.step_size), 3.0, climbing_steps)
                               : climbing_steps;
  } else if (has_fixed_steps()) {
    steps = fixed_steps_;
    tuning.step_size = short_time / fixed_steps_;
  }
  tuning.trajectory = {static_cast<float>(steps), has_fixed_steps(),
                       is_whitened() && !stage.is_climbing && tuning.step_size <= longest_step()};
}

void TrajectoryTime::persist(Archive& archive) {
  archive("given_steps", given_steps_)("time", time_)("least_time", least_time_)("is_learned", is_learned_);
  archive("mean_square_gradient", mean_square_gradient_)("misfit", misfit_)("average", average_);
  archive("fixed_steps", fixed_steps_)("fixed_surplus", fixed_surplus_);
}

}  // namespace mc::detail
