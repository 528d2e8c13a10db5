// Autocovariances, averaged over chains and computed only as far as they are asked for.
#pragma once

#include <cstddef>
#include <vector>

#include "diagnostics/chains.hpp"

namespace mc::detail {

class Autocovariance {
 public:
  explicit Autocovariance(const CentredChains& chains) : chains_(chains) {}

  /// With the divisor `length` at every lag, which must be under `length`.
  double operator()(std::size_t lag);

 private:
  void add_lags();
  void transform();

  const CentredChains& chains_;
  std::vector<double> sums_;  ///< of products, at the lags so far
};

}  // namespace mc::detail
