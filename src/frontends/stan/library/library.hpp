// Stan's functions. They are written in Stan, in the files of this folder, and are inlined where a program
// calls them.
//
// One without a body is built into the compiler. The files' dialect has the types that stand for several
// (tree.hpp), `any x = ...` for a variable that takes its value's type and sizes, and names that end in __,
// which users cannot call. A density, a tail or an _rng that is written for numbers also takes vectors, as
// Stan's do. The first line of a definition is not indented, and no other line starts with a letter.
#pragma once

#include <string_view>
#include <vector>

#include "frontends/stan/syntax/tree.hpp"

namespace mc::detail::stan {

/// Its overloads, in the order of the files.
const std::vector<const Function*>& library_functions(std::string_view name);

/// Those that users can call, sorted.
std::vector<std::string> library_names();

/// Whether Stan has a function of this name that we lack.
bool is_unsupported(std::string_view name);

}  // namespace mc::detail::stan
