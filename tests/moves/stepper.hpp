// Steps given draws with a tuned sampler of parts, for tests of invariance and of jump distance.
#pragma once

#include <cstdint>
#include <vector>

#include <manychain/detail/program.hpp>

namespace mc::test {

/// A vector of coordinates for each chain.
using Points = std::vector<std::vector<double>>;

struct Stepping {
  Options options{};  ///< the back end, the move and its settings
  int sweeps = 4;
  std::uint64_t skipped = 0;
  double power = 1;
};

struct Moved {
  Points points;
  double acceptance = 0;
  double share_moved = 0;
  double mean_square_jump = 0;
};

/// The sampler is tuned on `pilots`, 128 draws that have nothing to do with `points`.
Moved step_points(const detail::Program& program, const Stepping& stepping, const Points& pilots,
                  const Points& points);

/// Kolmogorov's distance from the uniform, times the root of the count.
double distance_from_uniform(std::vector<double> values);
/// Exceeded with probability 2 exp(-2 * 2.6^2) = 3e-6 by each of the thousand or so right samples here.
inline constexpr double uniform_limit = 2.6;

}  // namespace mc::test
