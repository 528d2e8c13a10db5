// A function of the variables, as the user types it.
#pragma once

#include <string_view>

#include <manychain/draws.hpp>

namespace mc::detail {

/// Adds the variable that "NAME=EXPRESSION" defines, in R's notation. A bare expression is its own name.
/// Throws InputError.
void add_function(Draws& draws, std::string_view definition);

}  // namespace mc::detail
