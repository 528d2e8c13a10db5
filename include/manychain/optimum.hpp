// The result of mc::anneal.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace mc {

/// The best state that annealing found.
struct Optimum {
  std::vector<std::string> variables;
  std::vector<double> values;
  double log_density = 0;  ///< of the parameters as declared, without Jacobians
  std::uint64_t seed = 0;
};

}  // namespace mc
