// The one place where a run learns which algorithms there are.
#pragma once

#include <array>

#include "algorithms/mcmc/mcmc.hpp"
#include "algorithms/particles/sequential.hpp"
#include "algorithms/perfect/perfect.hpp"
#include "algorithms/tempering/tempering.hpp"

namespace mc::detail {

inline std::unique_ptr<Algorithm> make_checked_tempering(const Job& job) {
  return make_tempering(job, measure_by_particles);
}

/// Each is asked in turn, and gives null for a job that is not its own. The last takes any.
inline constexpr std::array algorithms{make_sequential, make_perfect, make_checked_tempering, make_mcmc};

/// Throws InputError if the options do not suit the model.
inline std::unique_ptr<Algorithm> choose_algorithm(const Job& job) {
  std::unique_ptr<Algorithm> chosen;
  for (const auto* make = algorithms.begin(); !chosen; ++make) chosen = (*make)(job);
  return chosen;
}

}  // namespace mc::detail
