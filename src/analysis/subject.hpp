// The model and the data of a run that has ended, found again from what it has kept.
#pragma once

#include <manychain/detail/analysis.hpp>

#include "data/inputs.hpp"
#include "frontends/stan/stan_program.hpp"
#include "predictive/row_source.hpp"

namespace mc::detail {

/// Throws InputError that says what to give, unless it has the data: all of it, or else as much as new rows
/// need.
const Inputs& inputs_of(const Fit& fit, bool needs_all_rows, std::vector<std::string>& notices);
Data fitted_data(const Fit& fit, std::vector<std::string>& notices);

/// A model's file: the one that is given, or else the one that was run.
struct ModelFile {
  /// With `must_match`, a file that has changed since the run is an error, and otherwise a notice.
  ModelFile(const Fit& fit, const std::optional<std::filesystem::path>& given, bool must_match,
            std::vector<std::string>& notices);

  /// Of a model that is linked in.
  explicit ModelFile(Describe linked) : describe(std::move(linked)) {}

  std::optional<StanSource> stan;
  Describe describe;
};

/// A model with some data, on the host.
struct HostedModel {
  /// Throws InputError if the run lacks one of its parameters.
  HostedModel(const Describe& describe, const Data& data, const Draws& draws,
              std::vector<std::string>& notices);

  std::shared_ptr<void> memory;
  Description description;
  std::vector<std::size_t> places;  ///< of its variables among the run's
};

/// The count that was asked for, once it is checked, or else the usual one.
std::size_t draws_wanted(std::optional<std::int64_t> asked, std::size_t usual);
int threads_wanted(std::optional<int> asked);

}  // namespace mc::detail
