// Reads Stan's JSON data format: one object, whose members are numbers and rectangular arrays. For a table
// that was saved as JSON, it says how to save it as CSV.
#pragma once

#include <map>
#include <optional>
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

struct Conversion {
  /// Records, JSON lines, or one of pandas' orients. Otherwise it is an object that may be in Stan's format.
  bool is_table = false;
  bool is_one_object = false;
  std::string advice;  ///< a sentence, which ends with a line of Python
};

/// Nothing if the text is not JSON with names or rows in it.
std::optional<Conversion> conversion_to_csv(const Text& text);

}  // namespace mc::detail
