// Lays a regression out for the kernels.
#pragma once

#include <manychain/detail/program.hpp>
#include <manychain/regression.hpp>

#include "frontends/formula/priors.hpp"

namespace mc::detail {

/// What does not depend on the kernels: its names, texts and notices, what its run keeps, and its prior's
/// draws.
Description describe_design(const Table& table, const Design& design, const Regression& regression,
                            const std::vector<Prior>& priors, const Options& options);

/// Its `review` refers to the table.
Description describe_regression(const Table& table, const Regression& regression, const Options& options,
                                Storage& storage);

/// It refers to the table and the regression.
Program regression_program(const Table& table, const Regression& regression, const Options& options = {});

}  // namespace mc::detail
