// A run's data beside what its draws say of them, for the report and for InferenceData.
#pragma once

#include <optional>

#include <manychain/fit.hpp>

#include "predictive/regression_rows.hpp"

namespace mc::detail {

/// Any part may be empty. A regression has them all. A model has replicates if it generates NAME_rep, NAMErep
/// or NAME_pred for the data NAME, and log likelihoods from `log_lik` or its terms.
struct Observed {
  std::string name{};
  std::vector<double> values{};
  std::optional<RowSource> log_likelihoods{}, replicates{};
  std::shared_ptr<const RegressionRows> regression{};  ///< which the sources refer to
};

/// `choose` gives the draws for so many rows. `new_pointwise` is as in Description, and may be empty. Of a
/// large table it has the rows that were kept, and at most `most_rows` of those, at even steps.
Observed observed_in(const Fit& fit, const std::function<ChosenDraws(std::size_t)>& choose,
                     const std::function<Pointwise()>& new_pointwise = {}, std::size_t most_rows = no_place);

/// The design of some rows that a regression has kept.
Design design_of_kept(const Kept& rows, const Regression& regression, const Coding& coding, RowsHave have);

}  // namespace mc::detail
