// Compares a posterior with an exact or outside answer, in standard errors.
#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <filesystem>
#include <string>
#include <vector>

#include <manychain/fit.hpp>
#include <manychain/table.hpp>

namespace mc::test {

/// A right sampler is this far off once in 10,000 comparisons, with errors from 128 superchains.
inline constexpr double allowed_errors = 4;

struct Expected {
  std::string variable;
  double mean, sd;
  double error = 0;  ///< of a reference that is itself a sample
};

inline testing::AssertionResult agrees(const Summary& summary, const std::vector<Expected>& answers) {
  for (const Expected& answer : answers) {
    const Estimate& found = summary[answer.variable];
    // The reference's sd has the relative error that ours would have at the reference's ESS.
    const double reference_sd_error = found.mcse_sd * std::sqrt(found.ess_sd) * answer.error / answer.sd;
    const double mean_errors = (found.mean - answer.mean) / std::hypot(found.mcse_mean, answer.error);
    const double sd_errors = (found.sd - answer.sd) / std::hypot(found.mcse_sd, reference_sd_error);
    if (std::abs(mean_errors) < allowed_errors && std::abs(sd_errors) < allowed_errors) continue;
    return testing::AssertionFailure()
           << answer.variable << " has mean " << found.mean << " for " << answer.mean << " (" << mean_errors
           << " errors) and sd " << found.sd << " for " << answer.sd << " (" << sd_errors << " errors)";
  }
  return testing::AssertionSuccess();
}

inline testing::AssertionResult converges_to(const Fit& fit, const std::vector<Expected>& answers) {
  if (!fit.converged()) return testing::AssertionFailure() << fit.verdict();
  return agrees(fit.summary(), answers);
}

/// A reference file's rows, in its order.
inline std::vector<Expected> read_reference(const std::filesystem::path& file) {
  const Table table = read_table(file);
  const Table::Column& names = table.column("parameter");
  std::vector<Expected> answers;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    answers.push_back({names.levels[static_cast<std::size_t>(names.values[row])],
                       table.column("mean").values[row], table.column("sd").values[row],
                       table.column("mcse_mean").values[row]});
  }
  return answers;
}

}  // namespace mc::test
