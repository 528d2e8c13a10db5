// What the promises of the library share: short runs, and comparisons with exact answers.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <string>

#include <manychain/fit.hpp>
#include <manychain/table.hpp>

namespace promised {

/// A right answer is this far off about once in 500,000 comparisons.
inline constexpr double allowed_errors = 5;

inline mc::Options short_run() {
  return {.chains = 128,
          .draws = 200,
          .seed = 1,
          .backend = mc::Backend::cpu,
          .precision = mc::Precision::float64};
}

inline void expect_mean(const mc::Fit& fit, const std::string& variable, double exact) {
  const mc::Estimate& found = fit.summary()[variable];
  EXPECT_LT(found.mcse_mean, found.sd / 10) << variable;
  EXPECT_NEAR(found.mean, exact, allowed_errors * found.mcse_mean) << variable;
}

inline void expect_measures(const mc::Measurement& found, double exact) {
  EXPECT_LT(found.se, 0.1);
  EXPECT_NEAR(found.estimate, exact, allowed_errors * found.se);
}

inline mc::Table doses_table() {
  mc::Table table;
  table.add("successes", {3, 5, 6, 7}).add("failures", {9, 6, 5, 5}).add("dose", {-1, 0, 0.5, 1.5});
  return table;
}

// By the quadrature of command/exact.py.
inline constexpr double exact_slope = 0.581170, exact_log_evidence = -9.618843, exact_inclusion = 0.627092;
inline constexpr double exact_tail_probability = 0.05134;  ///< that the log likelihood exceeds -8

}  // namespace promised
