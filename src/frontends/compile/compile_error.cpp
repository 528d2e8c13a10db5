// g++ lists the instantiations that led to an error before it, and clang and nvcc after it. All
// three start with the innermost.
#include "frontends/compile/compile_error.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <sstream>
#include <vector>

#include "base/messages.hpp"
#include "base/terminal_text.hpp"
#include "frontends/compile/fingerprint.hpp"

namespace mc::detail {
namespace {

struct SourceLocation {
  std::filesystem::path file;
  int line = 0;
  std::string_view rest;  ///< the text that follows
};

bool mentions(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream in(text);
  for (std::string line; std::getline(in, line);) lines.push_back(line);
  return lines;
}

/// Reads "file:12:5: rest", "file:12: rest" or "file(12): rest".
std::optional<SourceLocation> leading_location(std::string_view text) {
  if (text.starts_with(' ')) return std::nullopt;
  for (std::size_t at = 1; at < text.size(); ++at) {
    if (text[at] != ':' && text[at] != '(') continue;
    int line = 0;
    const auto [end, error] = std::from_chars(text.data() + at + 1, text.data() + text.size(), line);
    std::string_view rest = text.substr(end - text.data());
    if (error != std::errc() || !rest.starts_with(text[at] == '(' ? "): " : ":")) continue;
    rest.remove_prefix(std::min(rest.find_first_not_of("):0123456789"), rest.size()));
    if (rest.starts_with(' ')) return SourceLocation{text.substr(0, at), line, rest.substr(1)};
  }
  return std::nullopt;
}

/// Reads nvcc's "instantiation of ... at line 12 of file", which may leave out the error's own file.
std::optional<SourceLocation> trailing_location(std::string_view text,
                                                const std::filesystem::path& same_file) {
  constexpr std::string_view marker = " at line ";
  const std::size_t at = text.rfind(marker);
  if (!text.starts_with(' ') || at == std::string_view::npos) return std::nullopt;
  int line = 0;
  const auto [end, error] =
      std::from_chars(text.data() + at + marker.size(), text.data() + text.size(), line);
  if (error != std::errc()) return std::nullopt;
  const std::string_view rest = text.substr(end - text.data());
  return SourceLocation{rest.starts_with(" of ") ? rest.substr(4) : same_file, line, {}};
}

bool is_error(const std::optional<SourceLocation>& location) {
  return location && (location->rest.starts_with("error") || location->rest.starts_with("fatal error") ||
                      location->rest.starts_with("catastrophic error"));
}

/// The place of the error in lines[index], then the places that led to it.
std::vector<SourceLocation> error_trail(const std::vector<std::string>& lines, std::size_t index,
                                        const SourceLocation& error) {
  std::vector<SourceLocation> trail{error};
  for (std::size_t at = index; at-- > 0 && !mentions(lines[at], ": In ") && !mentions(lines[at], ": At ");) {
    const auto location = leading_location(lines[at]);
    // g++ indents "required from" and "in 'constexpr' expansion of".
    if (location && location->rest.starts_with(' ')) trail.insert(trail.begin() + 1, *location);
  }
  for (std::size_t at = index + 1; at < lines.size(); ++at) {
    if (const auto location = leading_location(lines[at])) {
      if (!location->rest.starts_with("note: ")) break;
      if (location->rest.starts_with("note: in ") || location->rest.starts_with("note: while "))
        trail.push_back(*location);
    } else if (const auto during = trailing_location(lines[at], trail.back().file)) {
      trail.push_back(*during);
    }
  }
  return trail;
}

/// The generated unit is the one file with a relative name.
bool is_users(const std::filesystem::path& file, const ModelSource& model) {
  if (file == model.absolute_file()) return true;
  return file.is_absolute() && !is_system_file(file) && !mentions(file.native(), "/include/manychain/") &&
         !mentions(file.native(), "/include/c++/") && !mentions(file.native(), "/xsimd/");
}

std::string quoted_source_line(const SourceLocation& location) {
  const std::vector<std::string> lines = lines_of(file_bytes(location.file).value_or(""));
  if (location.line < 1 || static_cast<std::size_t>(location.line) > lines.size()) return {};
  std::string text = lines[location.line - 1];
  std::ranges::replace(text, '\t', ' ');
  std::erase(text, '\r');
  return fmt::format("{:>5} | {}\n", location.line, shortened(text, 2 * line_width));
}

std::string error_text(const std::vector<SourceLocation>& trail, const ModelSource& model) {
  const auto own = std::ranges::find_if(trail, [&](const auto& step) { return is_users(step.file, model); });
  const SourceLocation place =
      own != trail.end() ? *own : SourceLocation{model.absolute_file(), model.line, {}};
  const SourceLocation& error = trail.front();
  // An error that spells out expression templates can fill pages.
  const bool is_lost_term = mentions(error.rest, "unused-result") && mentions(error.rest, "mc::detail::");
  const std::string cause =
      is_lost_term
          ? "error: this value is never used. A term counts only inside at.prior(...) or at.likelihood(...)"
          : shortened(error.rest, 6 * line_width);
  std::string text =
      fmt::format("{}:{}: {}\n{}", (place.file == model.absolute_file() ? model.file : place.file).string(),
                  place.line, cause, quoted_source_line(place));
  if (own != trail.begin() && error.file.is_absolute())
    text += fmt::format("The compiler met it in {}:{}.\n", error.file.string(), error.line);
  return text;
}

}  // namespace

void throw_compile_error(const std::string& output, const std::filesystem::path& log,
                         const ModelSource& model) {
  const std::vector<std::string> lines = lines_of(output);
  const std::string whole = "The compiler's whole output is in " + log.string();
  const auto broke_down = std::ranges::find_if(lines, [](const std::string& line) {
    return mentions(line, "No space left") || mentions(line, "quota exceeded") || mentions(line, "Killed") ||
           mentions(line, "out of memory") || mentions(line, "internal compiler error");
  });
  if (lines.empty()) throw RunError("the compiler failed without a message");
  if (broke_down != lines.end() && !broke_down->starts_with(' '))
    fail_run("the compiler failed: {}\n{}", *broke_down, whole);
  for (std::size_t index = 0; index < lines.size(); ++index) {
    const auto location = leading_location(lines[index]);
    if (is_error(location)) {
      // The generated unit's own #error is about the compiler, and not about the model.
      constexpr std::string_view directive = "#error ";
      if (const std::size_t at = location->rest.find(directive);
          location->file.is_relative() && at != std::string_view::npos) {
        throw InputError(std::string(location->rest.substr(at + directive.size())));
      }
      throw CompileError(error_text(error_trail(lines, index, *location), model) + whole);
    }
  }
  refuse("cannot compile '{}': {}\n{}", model.file.string(), lines.front(), whole);
}

}  // namespace mc::detail
