// Runs a regression through the Stan compiler, where the fused kernels lack some part of it.
#pragma once

#include <manychain/detail/program.hpp>

#include "frontends/formula/priors.hpp"

namespace mc::detail {

/// The first part that they lack, in words; or nothing.
std::string why_lowered(const Table& table, const Regression& regression, const Options& options);

/// The design is not needed after the call. The table must outlive the program.
Program lowered_program(const Table& table, const Design& design, const Regression& regression,
                        const std::vector<Prior>& priors, const Options& options);

}  // namespace mc::detail
