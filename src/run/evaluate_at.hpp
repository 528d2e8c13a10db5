// One evaluation of a model, for `manychain check`.
#pragma once

#include <optional>
#include <vector>

#include <manychain/detail/program.hpp>

namespace mc::detail {

struct PointCheck {
  Shape shape;
  std::size_t generated = 0;  ///< quantities
  std::vector<std::string> notices{};
  double log_density = 0;
  std::vector<double> gradient{};
};

/// Builds the model with its data. With an unconstrained point it also evaluates it there, in double
/// precision.
PointCheck evaluate_at(const Program& program, const Options& options,
                       const std::optional<std::vector<double>>& point);

}  // namespace mc::detail
