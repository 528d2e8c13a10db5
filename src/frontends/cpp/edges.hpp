// Finds where a model's constrained values run out of digits.
#pragma once

#include <vector>

#include <manychain/detail/program.hpp>

#include "frontends/cpp/plan.hpp"

namespace mc::detail {

std::vector<Description::Edge> edges_of(const ModelPlan& plan);

}  // namespace mc::detail
