// Recognises a table that was saved as JSON, and says how to save it as CSV.
#pragma once

#include <optional>
#include <string>

#include "data/text.hpp"

namespace mc::detail {

struct Conversion {
  /// Records, JSON lines, or one of pandas' orients. Otherwise it is an object that may be in Stan's format.
  bool is_table = false;
  bool is_one_object = false;
  std::string advice;  ///< a sentence, which ends with a line of Python
};

/// Nothing if the text is not JSON with names or rows in it.
std::optional<Conversion> conversion_to_csv(const Text& text);

}  // namespace mc::detail
