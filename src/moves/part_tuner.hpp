// Tunes one part of a sampler on one rung, as its move's traits ask.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "moves/catalogue.hpp"
#include "moves/references.hpp"
#include "warmup/pilots.hpp"

namespace mc::detail {

class PartTuner {
 public:
  /// Throws InputError if the move does not suit the model's prior, or a given covariance is none.
  PartTuner(Pilots& pilots, int index);

  /// Learns from the last advance of the pilots from column `first` on. `chosen` describe the posterior.
  void learn(Pilots& pilots, int first, const std::vector<int>& chosen, const Tuning& rung, double gain);
  void refit();
  /// Fixes the center and the metric. Returns a warning if the proposal's tails are too light.
  std::optional<std::string> settle(Engine& engine, double power, const Vector& best_point);

  /// The pointers are left null, and their numbers appended: the center, the scales, the metric and its
  /// inverse.
  Part lay_out(const Engine& engine, bool climbing, std::vector<double>& numbers) const;
  /// About how far it steps.
  double log_reach() const { return std::log(step_size_) + reference_.metric.log_size(); }
  const PartPlan& plan() const { return *plan_; }
  void persist(Archive& archive) {
    archive("is_settled", is_settled_), archive("center", reference_.center),
        archive("metric", reference_.metric);
    archive("cloud", cloud_), archive("step_size", step_size_), archive("log_bound", log_bound_);
    archive("rounds", rounds_);
  }

 private:
  const MoveTraits& traits() const { return entry_of(plan_->move).traits; }
  bool walks() const { return traits().is_independent && !is_settled_; }
  bool fits_metric() const {
    return walks() || (plan_->covariance.empty() && traits().reference != MoveTraits::Reference::prior);
  }
  /// 0 for normal or uniform steps.
  double freedom() const;
  void take_prior(const Conditional& density);
  void take_given();

  const PartPlan* plan_;
  int index_;
  bool is_settled_ = false;  ///< before the step size, whose first value depends on it
  Reference reference_;
  Cloud cloud_;
  double step_size_, log_bound_ = 0;
  std::size_t rounds_ = 0;
};

}  // namespace mc::detail
