// Where a constrained value runs out of digits. Far out, every transform nears its bound as
// exp(-|coordinate|), so an edge is the log of the smallest distance from the bound that a precision holds.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include <manychain/detail/description.hpp>

namespace mc::detail {

struct Ends {
  double lower = 0, upper = 0;  ///< the bounds that the coordinate's two directions approach
  double unit = 1;              ///< the distance that the exponential multiplies
};

template <class Real>
double last_coordinate(double bound, double unit) {
  using Limits = std::numeric_limits<Real>;
  return -std::log(std::max<double>(Limits::min(), Limits::epsilon() * std::abs(bound) / unit));
}

/// `parameter` must outlive the edges.
inline void add_edges(std::vector<Description::Edge>& edges, int coordinate, const Ends& ends,
                      const char* parameter) {
  for (const auto& [sign, bound] : {std::pair(-1, ends.lower), std::pair(1, ends.upper)}) {
    edges.push_back({coordinate, sign * last_coordinate<float>(bound, ends.unit),
                     sign * last_coordinate<double>(bound, ends.unit), parameter});
  }
}

}  // namespace mc::detail
