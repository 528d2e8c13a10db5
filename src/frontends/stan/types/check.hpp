// Decides whether a tree is a valid Stan program, by the rules of Stan's reference manual.
#pragma once

#include "frontends/stan/syntax/tree.hpp"

namespace mc::detail::stan {

/// Fills in the types of the expressions. Throws CompileError.
void check(Tree& tree);

}  // namespace mc::detail::stan
