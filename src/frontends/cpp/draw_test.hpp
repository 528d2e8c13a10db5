// Tests whether a user's code draws from the model's full conditional.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include <manychain/detail/program.hpp>

namespace mc::detail {

using Point = std::vector<double>;

struct ClaimedConditional {
  std::vector<int> coordinates;
  std::function<bool(int)> is_discrete;
  /// Each number gives other random numbers.
  std::function<Point(const Point&, std::int64_t number)> draw;
  LogDensities log_densities;
};

/// By how many standard errors the draws are off, given the other coordinates of `point`; 0 if they pass.
double errors_of_wrong_draws(const ClaimedConditional& claim, const Point& point);

}  // namespace mc::detail
