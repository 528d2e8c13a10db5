// Cuts Stan's text into tokens, and follows its #includes.
#pragma once

#include <deque>
#include <string_view>
#include <vector>

#include "frontends/stan/syntax/source.hpp"

namespace mc::detail::stan {

/// The first is the main file. A deque, since places and tokens point into them.
using Sources = std::deque<SourceFile>;

struct Token {
  enum Kind { word, integer, real, string, symbol, end };

  Kind kind = end;
  std::string_view text;  ///< of a string, with its quotes
  Place place;
};

/// Adds the included files to `sources`. The last token is an `end`.
std::vector<Token> tokens_of(Sources& sources);

}  // namespace mc::detail::stan
