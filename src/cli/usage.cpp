// Lays out --help.
#include "cli/usage.hpp"

#include <fmt/core.h>

#include "base/terminal_text.hpp"

namespace mc::cli {
namespace {

std::string help_row(const std::string& title, const std::string& help) {
  return detail::wrapped(fmt::format("  {:<23}  ", title), help) + '\n';
}

}  // namespace

std::string Usage::Option::title() const {
  return (short_name.empty() ? "" : short_name + ", ") + name + (kind.empty() ? "" : " " + kind);
}

std::string Usage::synopsis() const {
  std::string text = commands.empty() ? "manychain " + name : "manychain COMMAND";
  for (const Option& argument : arguments) {
    text += argument.is_required ? " " + argument.name : " [" + argument.name + "]";
    if (argument.repeats) text += "...";
  }
  return options.size() > 1 ? text + " [OPTIONS]" : text;
}

std::vector<Usage::Option> Usage::entries() const {
  std::vector<Option> all = arguments;
  all.insert(all.end(), options.begin(), options.end());
  return all;
}

std::string help_text(const Usage& usage) {
  std::string text = fmt::format("{}\n\nUsage: {}\n", usage.purpose, usage.synopsis());
  if (!usage.commands.empty()) text += "\nCommands:\n";
  for (const Usage& command : usage.commands) text += help_row(command.name, command.purpose);
  std::string heading;
  for (const Usage::Option& entry : usage.entries()) {
    if (entry.heading != heading) text += fmt::format("\n{}:\n", heading = entry.heading);
    text += help_row(entry.title(), entry.help);
  }
  return fmt::format("{}\n{}\n", text, usage.notes);
}

}  // namespace mc::cli
