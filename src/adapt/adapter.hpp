// Tunes one part of a sampler on one rung, as its move's traits ask.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "adapt/cloud.hpp"
#include "adapt/references.hpp"
#include "adapt/survey.hpp"
#include "adapt/trajectory_time.hpp"

namespace mc::detail {

/// How the rung is used.
enum class Coupling {
  none,      ///< it is the only one, and its pilots share a mode as a rule
  swaps,     ///< its pilots lie in many modes
  simulated  ///< so they do, and the coldest rung's tuning will serve all, with the step size scaled
};

class Adapter {
 public:
  /// The pilots are evaluated. Throws InputError if the move does not suit the model's prior, or a given
  /// covariance is none.
  Adapter(Pilots& pilots, int part, double inverse_temperature, Coupling coupling);

  /// From the rung's last advance. `chosen` are the pilots that a metric may be fitted to.
  void learn(Pilots& pilots, int rung, const std::vector<int>& chosen, const Stage& stage);
  void refit(const Stage& stage);
  /// A trajectory's steps were shortened at random while it climbed.
  void end_climb() { step_.set(step_.value() * (traits().has_trajectory ? 0.75 : 1)); }
  /// Fixes the center and the metric. Returns a warning if the proposal's tails are too light.
  std::optional<std::string> settle(Pilots& pilots, int rung);
  void try_fixed_steps(int fewest);
  /// On a posterior that is all but normal, the step would take ten rounds to grow so far.
  void try_longest_step();
  /// Whether it has kept that step, so that nothing is left to tune.
  bool has_longest_step() const;
  /// For simulated tempering: takes the coldest rung's metric and number of steps, with a step of about the
  /// same length.
  void follow(const Adapter& coldest, const Tuning& as_sent);
  /// Fits a map to the last rounds, if they were slow and far from normal. Returns whether it found one, and
  /// is then to be tuned again in its coordinates.
  bool learn_map(const Description& model);
  /// Its last rounds' speed over the other's, counting the maps' own arithmetic. Over 1 is a clear gain.
  double gain_on(const Adapter& other, const Description& model) const;
  /// Itself without the draws that a map is fitted to, which are most of its memory.
  Adapter without_draws() const {
    Adapter copy = *this;
    copy.survey_.forget_draws();
    return copy;
  }
  void end_survey() {
    may_map_ = false;
    survey_ = {};
  }
  const LearnedMap& map() const { return map_; }
  bool seems_normal() const { return time_.seems_normal(); }

  /// From here on a trajectory's steps are halved where they must be, unless the user has set their size.
  void start_halving();
  /// If the rung's last advance needed that often, a trajectory has several legs from now on. Returns
  /// whether it did.
  bool review_halving(Pilots& pilots, int rung);

  /// Takes the averages since it was settled.
  void freeze();
  void send(Sampler& sampler, int rung, const Stage& stage);

  /// Whether its metric has the posterior's shape in all coordinates.
  bool spans_posterior() const {
    return is_whole_ && traits().reference == MoveTraits::Reference::spread && fits_metric();
  }
  /// In the map's coordinates.
  const Preconditioner& metric() const { return reference_.metric; }
  /// About how far it steps.
  double log_reach() const { return std::log(step_size({})) + reference_.metric.log_size(); }
  void persist(Archive& archive);

 private:
  const MoveTraits& traits() const { return traits_of(*plan_); }
  bool walks() const { return traits().is_independent && !is_settled_; }
  /// Those of the move that runs now.
  const MoveTraits& running_traits() const { return walks() ? entry_of(Move::random_walk).traits : traits(); }
  bool fits_metric() const {
    return walks() || (plan_->covariance.empty() && traits().reference != MoveTraits::Reference::prior);
  }
  bool has_gradients() const { return is_whole_ && traits().uses_gradient; }
  /// Without gradients the changes are as long as the step makes them, so that must be free.
  bool fits_changes() const {
    return coupling_ != Coupling::none && spans_posterior() &&
           (has_gradients() || plan_->settings.step_size == 0);
  }
  bool has_given_step(const Stage& stage) const {
    return plan_->settings.step_size > 0 && !stage.is_climbing && !walks();
  }
  double step_size(const Stage& stage) const {
    return has_given_step(stage) ? plan_->settings.step_size : step_.value();
  }
  StepGoal goal(const SamplerPlan& sampler) const;
  void gather(Pilots& pilots, int rung, const std::vector<int>& chosen, const Stage& stage);
  double cost_with(int links, const Description& model) const;
  void survey(Pilots& pilots, int rung, const std::vector<int>& chosen);
  void limit_step(const Stage& stage);

  const PartPlan* plan_;
  Device* gpu_;  ///< as Pilots::gpu
  int part_;
  Coupling coupling_;
  bool is_whole_, may_map_, is_fitted_ = false, is_settled_ = false;
  Reference reference_;
  Cloud cloud_;
  StepSize step_;
  TrajectoryTime time_;
  LearnedMap map_;
  Survey survey_;
  Halving halving_;

  double log_bound_ = 0;
  std::shared_ptr<const Geometry> geometry_;  ///< of the reference; null once that has changed
};

}  // namespace mc::detail
