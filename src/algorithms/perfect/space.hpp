// The states of a model with an update, and what the host finds out by running that on them.
#pragma once

#include <optional>
#include <random>
#include <string>
#include <vector>

#include <manychain/detail/declare_update.hpp>

namespace mc::detail {

using Values = std::vector<double>;

class Space {
 public:
  /// Throws InputError if the top or the bottom is not a possible state.
  explicit Space(const Description& model);

  const UpdateCode& code() const { return *model_.update; }
  std::size_t dimension() const { return model_.levels.size(); }
  /// -infinity unless the values are whole, in range and of a finite density.
  double log_density(Values state) const;
  bool is_possible(const Values& state) const { return log_density(state) > -math::infinity; }

  /// How many states the declared ranges span, possible or not.
  double size() const;
  /// The possible states, if the ranges span at most `most`.
  std::optional<std::vector<Values>> all(double most) const;
  /// Each value is uniform in its range.
  Values random(std::mt19937& numbers) const;

  bool is_ordered() const { return !top_.empty(); }
  const Values& bottom() const { return bottom_; }
  const Values& top() const { return top_; }
  /// The way from the bottom to the top: 1, -1, or 0 where they agree.
  int direction(std::size_t k) const { return (top_[k] > bottom_[k]) - (top_[k] < bottom_[k]); }
  bool is_under(const Values& lower, const Values& upper) const;

 private:
  Values end_state(const char* name, const std::function<void(double*)>& set) const;

  const Description& model_;
  Values bottom_, top_;
};

/// "(0, 1, 1)". A long one is cut short.
std::string state_text(const Values& state);

struct FirstPass {
  int doublings = 0;
  Values typical{};  ///< a state that the update reached
};

/// The shortest in which a quarter of a few trials on the host coalesce, or as far as a little work got them.
FirstPass first_pass(const UpdateCode& code, const std::vector<Values>& starts);

/// Throws InputError unless each step keeps the density and any order, and for Fill has its reversal.
/// A small space is checked at every state and step, and a large one at a fixed sample of them.
/// Returns notices of the steps that it could not judge.
std::vector<std::string> check_update(const Space& space, Precision precision, bool with_reverse);

}  // namespace mc::detail
