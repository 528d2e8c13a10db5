// Stan's JSON data format: one object, whose members are numbers and rectangular arrays.
#pragma once

#include <map>
#include <string>
#include <string_view>

#include <manychain/data.hpp>

#include "data/text.hpp"

namespace mc::detail {

struct JsonMember {
  Data::Entry entry;
  std::string problem;  ///< set if it holds something other than numbers
};

/// Stan and Python write NaN and Infinity bare, which JSON allows only in quotes.
std::string quote_non_finite(std::string_view content);

/// Without the white space and comments at its start.
std::string_view after_comments(std::string_view content);
bool looks_like_json(std::string_view content);

std::map<std::string, JsonMember> parse_stan_json(const Text& text);

}  // namespace mc::detail
