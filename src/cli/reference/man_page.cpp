// manychain(1), in the macros of man(7).
#include <fmt/core.h>

#include <map>
#include <sstream>

#include "cli/usage.hpp"

namespace mc::cli {
namespace {

/// So that no character is a request, or becomes one that a shell would not take.
std::string roff(std::string_view text) {
  static const std::map<char, const char*> escapes{{'\\', "\\e"},  {'-', "\\-"},   {'\'', "\\(aq"},
                                                   {'`', "\\(ga"}, {'~', "\\(ti"}, {'^', "\\(ha"}};
  std::string result = "\\&";
  for (const char letter : text) {
    const auto found = escapes.find(letter);
    result += found == escapes.end() ? std::string(1, letter) : found->second;
  }
  return result;
}

std::string roff_notes(const std::string& notes) {
  std::string text = ".PP\n";
  std::istringstream lines(notes);
  for (std::string line; std::getline(lines, line);) {
    text += line.empty()            ? ".PP\n"
            : line.starts_with(' ') ? ".nf\n" + roff(line) + "\n.fi\n"
                                    : roff(line) + '\n';
  }
  return text;
}

std::string roff_entries(const std::vector<Usage::Option>& entries) {
  std::string text;
  std::string heading;
  for (const Usage::Option& entry : entries) {
    if (entry.heading != heading) text += fmt::format(".SS {}\n", roff(heading = entry.heading));
    text += fmt::format(".TP\n\\fB{}\\fR\n{}\n", roff(entry.title()), roff(entry.help));
  }
  return text;
}

/// An option is described under the first command that has it, and only named under the others.
std::string roff_command(const Usage& command, std::map<std::string, std::string>& owners) {
  std::vector<Usage::Option> own = command.arguments;
  std::map<std::string, std::string> shared;
  for (const Usage::Option& option : command.options) {
    if (option.name == "--help") continue;
    const auto [owner, is_new] = owners.emplace(option.name + option.help, command.name);
    if (is_new) {
      own.push_back(option);
    } else {
      shared[owner->second] += fmt::format("\\fB{}\\fR\n", roff(option.name));
    }
  }
  std::string text =
      fmt::format(".SH \"manychain {}\"\n{}.\n{}", command.name, roff(command.purpose), roff_entries(own));
  for (const auto& [owner, names] : shared) text += fmt::format(".SS As for {}\n{}", owner, names);
  return text + ".SS Notes\n" + roff_notes(command.notes).substr(4);
}

}  // namespace

std::string man_page(const Usage& manychain) {
  std::string page = fmt::format(
      ".TH MANYCHAIN 1 \"\" \"manychain {}\" \"User Commands\"\n.nh\n.ad l\n.SH NAME\nmanychain \\- {}\n"
      ".SH SYNOPSIS\n.nf\n",
      MANYCHAIN_VERSION, manychain.purpose);
  for (const Usage& command : manychain.commands) page += roff(command.synopsis()) + '\n';
  page +=
      ".fi\n.SH DESCRIPTION\n"
      "It samples a posterior, tunes itself, and ends each run with a verdict on whether to trust it.\n"
      "The table and the verdict go to standard output, and progress and warnings to standard error.\n";
  page += roff_notes(manychain.notes) + roff_entries(manychain.options);
  std::map<std::string, std::string> owners;
  for (const Usage& command : manychain.commands) page += roff_command(command, owners);
  return page;
}

}  // namespace mc::cli
