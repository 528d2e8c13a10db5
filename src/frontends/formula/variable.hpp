// Reads the variables of a formula. Each is a column's name, perhaps inside functions.
#pragma once

#include "frontends/formula/formula.hpp"
#include "frontends/formula/tokens.hpp"

namespace mc::detail {

Variable parse_variable(Tokens& tokens, const Table& table);

/// Whatever the letter case in which they were typed.
bool same_variable(const Variable& left, const Variable& right);

/// Reads the left side of a formula: the tokens up to and with the ~.
void parse_response(Tokens& tokens, const Table& table, Formula& formula);

}  // namespace mc::detail
