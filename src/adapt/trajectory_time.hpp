// How long a trajectory runs, and in what kind of steps.
#pragma once

#include <numbers>

#include <manychain/kernels/moves/trajectory.hpp>

#include "adapt/step_size.hpp"

namespace mc::detail {

/// After this time a whitened normal has forgotten where it started.
inline constexpr double quarter_period = std::numbers::pi / 2;

/// Past this a posterior keeps a wide jitter, and a map is tried.
inline constexpr double most_misfit = 0.15;

/// It is a quarter period until it has learned otherwise.
class TrajectoryTime {
 public:
  /// `given_steps` is the user's mean number of steps, or 0.
  explicit TrajectoryTime(int given_steps) : given_steps_(given_steps) {}

  double misfit() const { return misfit_; }
  bool seems_normal() const { return misfit_ < most_misfit; }

  /// One step up the ChEES criterion, whose gradient in the log of the time is given.
  void learn(double gradient, double step_size);
  /// From the pilots' draws, as the metric whitens them.
  void fit(const Deviations& whitened, double step_size);
  /// For a metric that is fitted within modes, where the draws as a whole say nothing.
  void assume_normal() { misfit_ = 0; }
  /// From here on it takes this many steps, whatever time they make.
  void hold_steps(int steps) { given_steps_ = steps; }

  /// A wide jitter guards against directions that the metric has missed, and costs a nearly normal posterior
  /// a third of its speed. So that tries the fewest fixed steps which are accepted as often as the jittered
  /// ones.
  void try_fixed_steps(double step_size, int fewest);
  bool has_fixed_steps() const { return fixed_steps_ > 0; }
  void judge_fixed_steps(double surplus);

  void add_to_average() { average_.add(time_); }
  void clear_average() { average_ = {}; }
  void freeze() { time_ = average_.or_else(time_); }

  /// Past this a step would not be tried, or would overshoot as an angle.
  double longest_step() const;
  /// Sets the trajectory for the step size that `tuning` has, and changes that where the steps are fixed.
  void lay_out(const Stage& stage, bool ends_itself, Tuning& tuning) const;
  void persist(Archive& archive);

 private:
  /// The metric is fitted. Then most directions are about standard, whatever the worst one is.
  bool is_whitened() const { return std::isfinite(misfit_); }
  void keep_in_range(double step_size);

  int given_steps_;
  double time_ = quarter_period, least_time_ = 0, mean_square_gradient_ = 0;
  bool is_learned_ = false;
  double misfit_ = math::infinity;
  LogAverage average_;
  int fixed_steps_ = 0;       ///< on trial, or 0
  double fixed_surplus_ = 0;  ///< of their acceptance, summed over their rounds
};

/// The ChEES criterion of Hoffman, Radul and Sountsov (2021) is the mean squared change in the squared
/// distance from the center, here in whitened coordinates. This goes as the gradient, in the log of the
/// time, of that criterion over the iteration's cost.
double chees_gradient(const Preconditioner& metric, DeviceMatrix before, const Pilots::Trace& trace,
                      const Vector& acceptances, const Trajectory& taken);

}  // namespace mc::detail
