// Rough estimates from the data alone. They set starting points and coordinates, never the posterior.
#pragma once

#include <vector>

#include "frontends/formula/design.hpp"
#include "frontends/formula/families.hpp"

namespace mc::detail {

/// The groups of every grouping, as RegressionTarget::group_values holds them. Under tempering their
/// coordinates must suit the prior too, so they ignore the data and are plainly non-centred.
std::vector<double> guess_groups(const Design& design, Family family, bool is_tempered, const Pace& pace);

struct StartingRange {
  std::vector<double> center, scale;
};
/// For `dimension` coordinates, of which the first `family_parameters` after the columns are the family's.
StartingRange guess_start(const Design& design, Family family, int family_parameters, int dimension,
                          const Pace& pace);

}  // namespace mc::detail
