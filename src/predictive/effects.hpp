// How a regression's expected response varies with each predictor.
#pragma once

#include <array>

#include <manychain/fit.hpp>

namespace mc::detail {

/// The 5, 25, 50, 75 and 95% quantiles at each of some points.
struct Intervals {
  std::array<std::vector<double>, 5> quantiles;

  /// Of the next point's draws, which it sorts.
  void add(std::span<double> draws);
};

/// The other columns are held at their medians or their commonest levels, in an average group.
struct Effect {
  std::string column;
  std::vector<double> points{};
  std::vector<std::string> levels{};  ///< of the points, if they are not on a scale
  std::vector<Intervals> expected{};  ///< for one trial; or one for each category's probability
  std::vector<double> fitted{};       ///< the point of each kept row
};

/// Of the first `most` columns that the terms read. None for a run that has kept no regression.
std::vector<Effect> effects_of(const Fit& fit, std::size_t most);

}  // namespace mc::detail
