// Finds a column of a design that the columns before it span.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>

#include "formula/design.hpp"

namespace mc::detail {

/// For the first such among `columns`: "'x' is 0 in every row", or "'x' is collinear with the columns before
/// it".
std::optional<std::string> describe_collinear(const Design& design, std::span<const std::size_t> columns);

}  // namespace mc::detail
