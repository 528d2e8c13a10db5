// Reads R's dump format, as Stan does: `name <- value`, where a value is a number, c(...), a:b, integer(n),
// double(n), or structure(values, .Dim = sizes).
#pragma once

#include <map>
#include <string>

#include "data/json.hpp"

namespace mc::detail {

/// It starts with a name and an arrow.
bool looks_like_r_dump(std::string_view content);

/// The entries have their last index fastest, where R has the first. Throws InputError.
std::map<std::string, JsonMember> parse_r_dump(const Text& text);

}  // namespace mc::detail
