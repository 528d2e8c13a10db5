// The states of a discrete model: which are possible, and how its top and bottom order them.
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

}  // namespace mc::detail
