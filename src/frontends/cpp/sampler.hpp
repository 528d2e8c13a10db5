// A model's own sampler on the host: its blocks, and the checks of its code against the density.
#pragma once

#include <span>
#include <vector>

#include <manychain/detail/declare_parts.hpp>
#include <manychain/detail/program.hpp>

#include "frontends/cpp/plan.hpp"

namespace mc::detail {

struct PlacedPart : DeclaredPart {
  std::vector<Declaration> declarations;  ///< the host's copy of its block's
};

/// Throws InputError if a block is not one, or a parameter is in none.
std::vector<PlacedPart> place_parts(ModelPlan& plan, std::vector<DeclaredPart> declared);

/// Evaluates some terms at a point, under an inspector.
Density<double> inspect_at(const ModelPlan& plan, const ModelLayout& layout, const Inspect& terms,
                           std::span<const double> point, Inspector& inspector);

/// Throws InputError if a part's code disagrees with the density, near a point of the posterior.
void check_parts(const ModelPlan& plan, const ModelLayout& layout, const Inspect& density,
                 const std::vector<PlacedPart>& parts, std::span<const double> point,
                 const LogDensities& log_densities);

}  // namespace mc::detail
