// Runs a model again without one of its rows.
#pragma once

#include "analysis/subject.hpp"
#include "frontends/formula/design.hpp"

namespace mc::detail {

/// Takes a row, from 0. Returns the log of its mean likelihood under the posterior of the others, or nothing
/// if that could not be sampled.
using Refit = std::function<std::optional<double>(std::size_t)>;

/// The design and the fit must outlive it. The priors, levels and scales stay those of all the rows.
Refit regression_refit(const Fit& fit, const Design& design, const Regression& regression, int threads);

/// `rows_under` gives the rows' log likelihoods under some draws, of this run or of another.
Refit stan_refit(const Fit& fit, const StanSource& source, const Data& data,
                 const std::function<RowSource(const ChosenDraws&)>& rows_under, int threads);

}  // namespace mc::detail
