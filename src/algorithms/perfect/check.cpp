// Chooses the states and steps at which an update is checked.
#include "algorithms/perfect/space.hpp"

#include <algorithm>

#include <manychain/error.hpp>
#include <manychain/kernels/random/philox.hpp>

#include "algorithms/perfect/transitions.hpp"
#include "base/messages.hpp"

namespace mc::detail {
namespace {

/// An ordered space of so many states times steps is checked whole. One without an order always is.
constexpr double most_whole = 4096;
/// The sample has at least so many places and every step, unless its work is used up first.
constexpr std::int64_t least_places = 512;
constexpr double most_work = 5e8;
constexpr std::size_t neighbourhood = 32;

class UpdateCheck {
 public:
  UpdateCheck(const Space& space, Precision precision, bool with_reverse)
      : space_(space),
        steps_(space.code().steps),
        transitions_(space, precision),
        with_reverse_(with_reverse) {}

  std::vector<std::string> run() {
    const auto states = space_.all(space_.is_ordered() ? most_whole / steps_ : math::infinity);
    states ? check_whole(*states) : check_sample();
    if (!is_complete_) {
      notices_.emplace_back(
          "A step of update reaches too many states to check that it keeps the model's density. The draws "
          "are exact only if it does. Steps that each change one value can be checked.");
    }
    return notices_;
  }

 private:
  /// A fault counts only if the finest search finds it too.
  template <class Test>
  void require(const Test& test) {
    Balance balance = test();
    while (!balance.fault.empty() && transitions_.refine()) balance = test();
    if (!balance.fault.empty()) throw InputError(balance.fault);
    is_complete_ = is_complete_ && balance.is_complete;
  }

  /// One sweep, with the same uniforms for both.
  void walk(Values& lower, Values& upper) {
    for (int step = 0; step < steps_; ++step) {
      const auto uniform = to_uniform<double>(numbers_());
      for (Values* state : {&lower, &upper})
        space_.code().update(Precision::float64, *state, step, uniform, 0);
    }
  }

  void require_inside(const Values& state) const {
    if (space_.is_under(space_.bottom(), state) && space_.is_under(state, space_.top())) return;
    refuse(
        "the state {} is possible, but does not lie between bottom and top. Each value of every possible "
        "state must.",
        state_text(state));
  }

  /// Both results are constant between two of these uniforms, so no other need be tried.
  void require_monotone(const Values& lower, const Values& upper, int step) {
    for (const Values* from : {&lower, &upper}) {
      for (const UniformRange& stretch : transitions_.forwards(*from, step)) {
        const double uniform = stretch.low + 0x1p-33;
        if (space_.is_under(transitions_.update(lower, step, uniform),
                            transitions_.update(upper, step, uniform)))
          continue;
        refuse(
            "update is not monotone: {} is under {}, but not after step {} with the uniform {:.6g}. Mend "
            "update, or leave out top and bottom to follow every start of a small chain.",
            state_text(lower), state_text(upper), step, uniform);
      }
    }
  }

  void check_whole(const std::vector<Values>& states) {
    for (int step = 0; step < steps_; ++step)
      require([&] { return invariance_at(transitions_, states, step, states.size()); });
    if (!space_.is_ordered()) return;
    for (const Values& state : states) require_inside(state);
    for (const Values& state : states) {
      // The nearest states above it: the order of all other pairs follows from theirs.
      std::vector<const Values*> covers;
      for (const Values& other : states) {
        const auto is_under_it = [&](const Values* cover) { return space_.is_under(*cover, other); };
        if (other == state || !space_.is_under(state, other) || std::ranges::any_of(covers, is_under_it))
          continue;
        std::erase_if(covers, [&](const Values* cover) { return space_.is_under(other, *cover); });
        covers.push_back(&other);
      }
      for (int step = 0; step < steps_; ++step) {
        for (const Values* cover : covers) require_monotone(state, *cover, step);
        if (with_reverse_) require([&] { return reversal_at(transitions_, state, step); });
      }
    }
  }

  void check_at(const Values& lower, const Values& upper, int step, bool takes_upper) {
    if (!space_.is_possible(lower) || !space_.is_possible(upper)) return;
    require_inside(lower);
    require_inside(upper);
    const Values& state = takes_upper ? upper : lower;
    require([&] { return invariance_at(transitions_, {state}, step, neighbourhood); });
    if (space_.is_under(lower, upper)) require_monotone(lower, upper, step);
    if (with_reverse_) require([&] { return reversal_at(transitions_, state, step); });
  }

  /// Half the pairs are those that the run will meet, and half are at random.
  void check_sample() {
    for (std::size_t k = 0; k < space_.dimension(); ++k) {
      for (Values beyond : {space_.bottom(), space_.top()}) {
        for (const double change : {-1, 2}) {
          beyond[k] += change;
          const bool is_inside = (beyond[k] - space_.bottom()[k]) * (beyond[k] - space_.top()[k]) <= 0;
          if (!is_inside && space_.is_possible(beyond)) require_inside(beyond);
        }
      }
    }
    Values lower;
    Values upper;
    const std::int64_t places = std::max<std::int64_t>(least_places, steps_);
    std::int64_t place = 0;
    for (; place < places && transitions_.work() < most_work; ++place) {
      // A prime stride visits every step, and spreads a sample that ends early over the sweep.
      const auto step = static_cast<int>(place * 2'147'483'647 % steps_);
      if (lower == upper) {
        lower = space_.bottom();
        upper = space_.top();
      }
      check_at(lower, upper, step, numbers_() % 2 == 0);
      if (place % (1 + steps_ / 16) == 0) walk(lower, upper);

      Values under = space_.random(numbers_);
      Values over = space_.random(numbers_);
      for (std::size_t k = 0; k < under.size(); ++k) {
        if ((over[k] - under[k]) * space_.direction(k) < 0) std::swap(under[k], over[k]);
      }
      check_at(under, over, step, numbers_() % 2 == 0);
    }
    if (place >= steps_) return;
    add_to(notices_, "Only {} of the {} steps of update were checked. Run a smaller model to check all.",
           place, steps_);
  }

  const Space& space_;
  int steps_;
  Transitions transitions_;
  bool with_reverse_, is_complete_ = true;
  std::mt19937 numbers_;
  std::vector<std::string> notices_;
};

}  // namespace

std::vector<std::string> check_update(const Space& space, Precision precision, bool with_reverse) {
  return UpdateCheck(space, precision, with_reverse).run();
}

}  // namespace mc::detail
