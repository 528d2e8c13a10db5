// Shortens the names of a table together, so that they can still be told apart.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace mc::detail {

/// Each printable name in `width` columns, and different names never as one text. One that no cut tells from
/// the others stays whole, or gets a number if it is absurdly long.
std::vector<std::string> shortened_apart(const std::vector<std::string>& names, std::size_t width);

}  // namespace mc::detail
