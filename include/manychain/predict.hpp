// Predictions from a run's draws, as `manychain predict` makes them.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <manychain/data.hpp>
#include <manychain/fit.hpp>
#include <manychain/table.hpp>

namespace mc {

struct PredictOptions {
  std::optional<std::int64_t> draws{};  ///< of the stored ones; default: 4000, or 1000 past 20,000 rows
  std::optional<std::uint64_t> seed{};  ///< default: the run's
  std::optional<double> interval{};     ///< as in Options
  std::optional<int> threads{};
  /// A model's file, if it has moved, or has gained generated quantities.
  std::optional<std::filesystem::path> model_file{};
};

struct Prediction {
  /// For a regression `expected[i]` and `predicted[i]`, where i counts the table's rows from 1. For a model,
  /// its generated quantities. The columns that compare chains are undefined.
  Summary summary;
  Draws draws;  ///< empty past 10 million values
  std::vector<std::string> notices;

  /// Writes summary.csv and draws.csv. With `force` they replace an earlier prediction's, but never a run's.
  void write(const std::filesystem::path& folder, bool force = false) const;
};

/// For the data that was fitted.
Prediction predict(const Fit& fit, const PredictOptions& options = {});
/// For a regression's new rows, which need no response.
Prediction predict(const Fit& fit, const Table& rows, const PredictOptions& options = {});
/// Runs the generated quantities of a Stan program, or of a C++ file that `manychain run` took, on new data.
Prediction predict(const Fit& fit, const Data& data, const PredictOptions& options = {});

/// Gives a run the data that it was fitted to, where it has not kept that: it was too large, or the folder is
/// of release 0.1.0. Throws InputError if it is other data.
Fit with_data(const Fit& fit, const Table& table);
Fit with_data(const Fit& fit, const Data& data);

}  // namespace mc
