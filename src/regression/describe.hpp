// Lays a regression out for the kernels.
#pragma once

#include <manychain/detail/program.hpp>
#include <manychain/regression.hpp>

namespace mc::detail {

Description describe_regression(const Table& table, const Regression& regression, Storage& storage);

/// It refers to both arguments.
Program regression_program(const Table& table, const Regression& regression);

}  // namespace mc::detail
