// Compares estimates of the evidence with exact ones.
#pragma once

#include <functional>

#include "support/posterior.hpp"
#include "tempering/paths.hpp"

namespace mc::test {

inline testing::AssertionResult is_near(const Measurement& found, double exact) {
  if (std::abs(found.estimate - exact) < allowed_errors * found.se) return testing::AssertionSuccess();
  return testing::AssertionFailure() << found.estimate << " +- " << found.se << " for " << exact;
}

/// The errors of that method's log evidence, in their own standard errors, must be standard normals.
inline void expect_coverage(const std::string& method, int seeds, double exact,
                            const std::function<Fit(std::uint64_t)>& run) {
  double sum = 0;
  double squares = 0;
  int flagged = 0;
  for (int seed = 1; seed <= seeds; ++seed) {
    const Fit fit = run(seed);
    const bool is_first = fit.run().log_evidence.value().method == method;
    const mc::Evidence found = (is_first ? fit.run().log_evidence : fit.run().evidence_check).value();
    EXPECT_EQ(found.method, method);
    sum += (found.estimate - exact) / found.se;
    squares += std::pow((found.estimate - exact) / found.se, 2);
    flagged += fit.converged() ? 0 : 1;
  }
  EXPECT_NEAR(sum / std::sqrt(seeds), 0, allowed_errors);
  EXPECT_NEAR(squares / seeds, 1, allowed_errors * std::sqrt(2.0 / seeds));
  EXPECT_LE(flagged, 3);
}

}  // namespace mc::test
