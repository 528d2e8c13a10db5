// Splits C++ source into words and punctuation, well enough to find declarations.
#pragma once

#include <string_view>
#include <vector>

namespace mc::detail {

struct SourceToken {
  std::string_view text;  ///< a word, a number, "::" or one other character
  int line = 1;

  bool is_word() const;
};

/// Leaves out comments, string and character literals, and preprocessor lines.
std::vector<SourceToken> source_tokens(std::string_view source);

}  // namespace mc::detail
