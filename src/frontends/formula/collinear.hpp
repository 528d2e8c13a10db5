// Finds a column of a design that the columns before it span.
#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <string>

#include "frontends/formula/design.hpp"

namespace mc::detail {

/// For one such among `columns`: "'x' is 0 in every row", or "'x' is collinear with the columns before it".
/// It does not look if more than `most_shared` lie across the design's blocks.
std::optional<std::string> describe_collinear(
    const Design& design, std::span<const std::size_t> columns, const Pace& pace,
    std::size_t most_shared = std::numeric_limits<std::size_t>::max());

}  // namespace mc::detail
