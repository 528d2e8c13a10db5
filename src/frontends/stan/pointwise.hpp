// The rows of a Stan program's likelihood, and a program that leaves one of them out.
#pragma once

#include <manychain/detail/generated.hpp>

#include "frontends/stan/model.hpp"

namespace mc::detail::stan {

/// It takes the parameters. A row is a term of the likelihood, or where that term is a sum of densities, each
/// of those. It throws CompileError if some term may be either prior or likelihood.
Pointwise pointwise_of(const BoundProgram& program);

/// The density or term whose omission takes just `values` off the log density, at each of these draws of the
/// parameters. It is for BoundProgram::omitted.
std::optional<int> find_addend(const BoundProgram& program, const std::vector<std::vector<double>>& draws,
                               const std::vector<double>& values);

}  // namespace mc::detail::stan
