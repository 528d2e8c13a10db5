// Lays a regression out for the kernels.
#pragma once

#include <manychain/detail/program.hpp>
#include <manychain/regression.hpp>

namespace mc::detail {

/// Its `review` refers to the table.
Description describe_regression(const Table& table, const Regression& regression, const Options& options,
                                Storage& storage);

/// It refers to the table and the regression.
Program regression_program(const Table& table, const Regression& regression, const Options& options = {});

}  // namespace mc::detail
