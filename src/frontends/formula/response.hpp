// Reads the left side of a formula.
#pragma once

#include "frontends/formula/formula.hpp"
#include "frontends/formula/tokens.hpp"

namespace mc::detail {

/// Takes the tokens up to and with the ~.
void parse_response(Tokens& tokens, const Table& table, Formula& formula);

}  // namespace mc::detail
