// The edges of a C++ model's declarations.
#include "frontends/cpp/plan.hpp"

#include <cmath>

#include "model/edges.hpp"

namespace mc::detail {
namespace {

/// A bound that moves with other parameters is taken to be of the size 1.
double size_of_bound(const Affine& bound) { return bound.terms > 0 ? 1 : bound.constant.in_double; }

Ends ends_of(const Declaration& declared) {
  switch (declared.kind) {
    case Kind::above: return {size_of_bound(declared.lower)};
    case Kind::below: return {size_of_bound(declared.upper)};
    case Kind::between: {
      const bool is_fixed = declared.lower.terms + declared.upper.terms == 0;
      return {size_of_bound(declared.lower), size_of_bound(declared.upper),
              is_fixed ? declared.upper.constant.in_double - declared.lower.constant.in_double : 1};
    }
    case Kind::ordered:
    case Kind::ordered_above: return {1};
    default: return {};
  }
}

/// The coordinates that pass through an exponential.
bool is_transformed(const Declaration& declared, int index) {
  if (declared.kind == Kind::periodic) return false;
  if (declared.kind == Kind::ordered) return index > 0;
  if (declared.kind != Kind::covariance) return declared.kind > Kind::integer;
  // Row i has i + 1 coordinates, and the last is the log of its diagonal.
  const auto rows = std::llround((std::sqrt(8.0 * (index + 1) + 1) - 1) / 2);
  return rows * (rows + 1) / 2 == index + 1;
}

}  // namespace

std::vector<Description::Edge> edges_of(const ModelPlan& plan) {
  std::vector<Description::Edge> edges;
  for (std::size_t index = 0; index < plan.declarations.size(); ++index) {
    const Declaration& declared = plan.declarations[index];
    const Ends ends = ends_of(declared);
    for (int k = 0; k < declared.coordinates; ++k) {
      if (is_transformed(declared, k))
        add_edges(edges, declared.first_coordinate + k, ends, plan.names[index].name);
    }
  }
  return edges;
}

}  // namespace mc::detail
