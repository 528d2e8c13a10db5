// The one rule by which a step size is learned, for every move, part and rung.
#pragma once

#include <cmath>

#include <manychain/kernels/moves/traits.hpp>

#include "adapt/pilots.hpp"

namespace mc::detail {

/// Where warm-up stands.
struct Stage {
  bool is_climbing = false;
  double gain = 1;            ///< on each correction of a step size
  bool has_gathered = false;  ///< no pilot that climbs is far behind the others
};

/// The geometric mean of a setting over the last rounds, which has less noise than its last value.
struct LogAverage {
  double sum = 0;
  int count = 0;

  void add(double value) {
    sum += std::log(value);
    ++count;
  }
  double or_else(double last) const { return count > 0 ? std::exp(sum / count) : last; }
  void persist(Archive& archive) { archive("sum", sum)("count", count); }
};

/// How one part did on one rung in the pilots' last advance.
struct Feedback {
  Feedback(Pilots& pilots, int part, int first);

  /// The harmonic mean heeds the chains in the hardest places; the median over groups of 16 keeps one
  /// chain that is stuck, or far down a neck, from dragging the step down for all. Divergences and halved
  /// steps count against it too.
  double robust_acceptance() const;

  double runs, acceptance, jump, divergences;  ///< a total, and three means
  Vector acceptances, jumps;                   ///< of each pilot
};

/// What a step size is steered towards.
struct StepGoal {
  /// The move's own, for a block of this size.
  StepGoal(const MoveTraits& traits, int size);

  MoveTraits::Goal kind;
  double value, while_climbing;
  double pace;     ///< the change in the step's log for a surplus of 1
  bool is_robust;  ///< it is of Feedback::robust_acceptance

  double surplus(const Feedback& seen) const {
    return (is_robust ? seen.robust_acceptance() : seen.acceptance) - value;
  }
};

class StepSize {
 public:
  explicit StepSize(double first) : value_(first) {}

  double value() const { return value_; }
  void set(double value) { value_ = value; }
  void learn(const StepGoal& goal, const Feedback& seen, const Stage& stage);
  void limit(double largest) { value_ = std::clamp(value_, 1e-30, largest); }
  void add_to_average() { average_.add(value_); }
  void clear_average() { average_ = {}; }
  void freeze() { value_ = average_.or_else(value_); }
  void persist(Archive& archive) { archive("value", value_)("average", average_); }

 private:
  double value_;
  LogAverage average_;
};

}  // namespace mc::detail
