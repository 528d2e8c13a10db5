// Reads the left side of a formula.
#pragma once

#include "formula/formula.hpp"
#include "formula/tokens.hpp"

namespace mc::detail {

/// Takes the tokens up to and with the ~.
void parse_response(Tokens& tokens, const Table& table, Formula& formula);

}  // namespace mc::detail
