// Shows a place in its line.
#include "frontends/stan/syntax/source.hpp"

#include <algorithm>

#include "base/source_error.hpp"
#include "base/terminal_text.hpp"

namespace mc::detail::stan {

std::string Place::text() const {
  return file == nullptr ? "the program" : fmt::format("{}:{}:{}", file->name, line, column);
}

void throw_at(const Place& place, const std::string& message) {
  const std::string first = fmt::format("{}: error: {}", place.text(), message);
  if (place.file == nullptr) throw CompileError(first);
  std::string_view rest = place.file->text;
  for (int line = 1; line < place.line; ++line)
    rest.remove_prefix(std::min(rest.find('\n'), rest.size() - 1) + 1);
  constexpr std::size_t shown_before = 70;
  const std::string_view whole = rest.substr(0, rest.find('\n'));
  const std::size_t column = std::min<std::size_t>(place.column - 1, whole.size());
  const std::size_t skipped = column - std::min(column, shown_before);
  std::string line(whole.substr(skipped, line_width));
  std::ranges::replace(line, '\t', ' ');
  const std::size_t indent = display_width(printable(line.substr(0, column - skipped)));
  throw CompileError(fmt::format("{}\n{:5} | {}\n      | {}^", first, place.line, printable(line),
                                 std::string(indent, ' ')));
}

}  // namespace mc::detail::stan
