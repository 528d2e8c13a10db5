// Pareto-smoothed leave-one-out cross-validation, as `manychain loo` makes it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <manychain/fit.hpp>

namespace mc {

struct LooOptions {
  /// How many of the stored draws to use. Default: all, or fewer where the rows are many.
  std::optional<std::int64_t> draws{};
  int refits = 20;  ///< each row with a bad Pareto k gets a run without it, unless there are more than this
  std::optional<int> threads{};
  std::optional<std::filesystem::path> model_file{};  ///< if it has moved
};

struct Loo {
  double elpd_loo = 0, se = 0, p_loo = 0;
  // For each row.
  std::vector<double> pointwise, pareto_k;
  std::vector<std::size_t> rows;  ///< its number in the table, or among the model's terms, from 1

  std::vector<std::size_t> refitted;  ///< the numbers of the rows whose estimate is from a run without them
  double k_limit = 0;                 ///< a Pareto k above it is bad
  std::size_t draws = 0;
  std::vector<std::string> warnings;  ///< with any, the estimate is not to be trusted
  std::vector<std::string> notices;
  std::string response_fingerprint;  ///< for the library: `compare` refuses regressions where it differs
};

Loo loo(const Fit& fit, const LooOptions& options = {});

/// From the run with the highest elpd_loo, and so 0 or less.
struct LooDifference {
  double elpd_diff = 0, se_diff = 0;
};
/// Throws InputError unless all have the same rows, and regressions the same response.
std::vector<LooDifference> compare(const std::vector<Loo>& runs);

}  // namespace mc
