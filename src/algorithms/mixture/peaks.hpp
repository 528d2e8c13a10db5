// Finds peaks of the density, by climbing from many points at once.
#pragma once

#include <cstdint>
#include <vector>

#include "adapt/start.hpp"
#include "algorithms/mixture/mixture.hpp"

namespace mc::detail {

struct Peak {
  Component normal;                         ///< Laplace's approximation
  double log_mass = 0, log_likelihood = 0;  ///< the first but for a constant
};

/// The distinct peaks that the starts lead to, but for those of no mass beside the others. The user's own
/// starts are added. `scales` are about the posterior's spread.
std::vector<Peak> find_peaks(Engine& engine, const Matrix& starts, const Vector& scales);

/// Among many points like the `hot` draws, those that are steepest for their depth under `log_density`. A
/// narrow mode's basin is far larger than the mode, and shows in that way. There are none without a gradient.
Matrix steepest_points(Engine& engine, const Matrix& hot, const Vector& scales, double log_density,
                       std::int64_t chains, HostRandom& random);

/// At most so many, evenly spaced.
Matrix some_rows(const Matrix& rows, Eigen::Index most);
Matrix stacked_rows(const Matrix& top, const Matrix& bottom);

}  // namespace mc::detail
