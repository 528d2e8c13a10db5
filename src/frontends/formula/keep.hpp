// What a regression's run keeps, and the regression that a run was.
#pragma once

#include "data/inputs.hpp"
#include "frontends/formula/design.hpp"

namespace mc::detail {

/// The columns and the rows that it uses. Past `most_values`, only some of those rows.
Inputs keep_regression(const Table& table, const Regression& regression, const Coding& coding,
                       std::size_t most_values = most_kept_values);

/// For Run::model.
Run::Texts regression_texts(const Table& table, const Regression& regression, const Design& design);
/// From those texts, and without its priors. Nothing for a run of another model.
std::optional<Regression> regression_of(const Run& run);

}  // namespace mc::detail
