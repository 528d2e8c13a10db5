// The files of a Stan program, places in them, and errors that show the line.
#pragma once

#include <fmt/core.h>

#include <string>
#include <utility>
#include <vector>

namespace mc::detail::stan {

// The limits of a program. docs/from-stan.md states them.
inline constexpr std::size_t most_source_bytes = 16 << 20;
inline constexpr int most_includes = 1000;
inline constexpr int most_nesting = 200;            ///< of brackets and of statements
inline constexpr int most_expression_height = 500;  ///< so also the terms of one sum

struct SourceFile {
  std::string name, text;
};

/// It points into the Sources that it was read from. Lines and columns count from 1.
struct Place {
  const SourceFile* file = nullptr;
  int line = 0, column = 0;

  /// "model.stan:3:7"
  std::string text() const;
};

/// Throws CompileError: the place, the message, and the line with a mark under the column.
[[noreturn]] void throw_at(const Place& place, const std::string& message);

template <class... Values>
[[noreturn]] void fail_at(const Place& place, fmt::format_string<Values...> message, Values&&... values) {
  throw_at(place, fmt::format(message, std::forward<Values>(values)...));
}

}  // namespace mc::detail::stan
