// Completion in bash, zsh and fish. An option's kind says whether its value is a file or a folder.
#include <fmt/core.h>

#include "cli/usage.hpp"

namespace mc::cli {
namespace {

bool takes_a_list(const Usage::Option& option) { return option.kind.ends_with(",..."); }

std::string replaced(const std::string& text, char old, const char* by) {
  std::string result;
  for (const char letter : text) result += letter == old ? by : std::string(1, letter);
  return result;
}

/// In single quotes, for any of the three shells.
std::string shell_text(const std::string& text) { return "'" + replaced(text, '\'', "'\\''") + "'"; }

/// The cases of the script below, for one command.
std::string bash_cases(const Usage& command, const std::string& label, std::string words) {
  std::string text;
  for (const Usage::Option& option : command.options) {
    words += (words.empty() ? "" : " ") + option.name;
    if (option.kind.empty() || option.value_is_optional()) continue;
    const std::string action = option.kind == "FILE"    ? "compopt -o default"
                               : option.kind == "DIR"   ? "compopt -o dirnames"
                               : option.choices.empty() ? ":"
                                                        : "words=" + shell_text(option.choices);
    text += fmt::format("    {}:{}) {} ;;\n", label, option.name, action);
  }
  const std::string all = "words=" + shell_text(words);
  if (command.arguments.empty()) return text + fmt::format("    {}:*) {} ;;\n", label, all);
  return text + fmt::format("    {}:*) if [[ $current == -* ]]; then {}; else compopt -o {}; fi ;;\n", label,
                            all, command.arguments.front().name == "DIR" ? "dirnames" : "default");
}

std::string zsh_specs(const Usage& command) {
  std::string text;
  for (const Usage::Option& option : command.options) {
    std::string spec = fmt::format("{}{}{}[{}]", option.repeats ? "*" : "", option.name,
                                   option.kind.empty() ? "" : "=", replaced(option.help, ']', "\\]"));
    const std::string action = option.kind == "FILE"    ? "_files"
                               : option.kind == "DIR"   ? "_path_files -/"
                               : option.choices.empty() ? " "
                               : takes_a_list(option)   ? "_values -s , name " + option.choices
                                                        : "(" + option.choices + ")";
    if (!option.kind.empty())
      spec += fmt::format("{}{}:{}", option.value_is_optional() ? "::" : ":", option.kind, action);
    text += " \\\n    " + shell_text(spec);
  }
  return text;
}

std::string fish_lines(const Usage& command, const std::string& condition) {
  std::string text;
  for (const Usage::Option& option : command.options) {
    const std::string value = option.kind.empty() || option.value_is_optional() ? ""
                              : option.kind == "FILE"                           ? " -r -F"
                              : option.kind == "DIR"   ? " -x -a '(__fish_complete_directories)'"
                              : option.choices.empty() ? " -x"
                                                       : " -x -a " + shell_text(option.choices);
    text += fmt::format("complete -c manychain -n '{}' -l {}{} -d {}\n", condition, option.name.substr(2),
                        value, shell_text(option.help));
  }
  return text;
}

}  // namespace

std::string bash_completion(const Usage& manychain) {
  std::string cases;
  std::string names;
  for (const Usage& command : manychain.commands) {
    cases += bash_cases(command, command.name, "");
    names += (names.empty() ? "" : " ") + command.name;
  }
  return R"bash(# Completion of manychain, for bash.
_manychain() {
  local current=$2 previous=$3 command='' words=''
  ((COMP_CWORD == 1)) || command=${COMP_WORDS[1]}
  # Bash makes three words of --move=slice.
  [[ $previous != = ]] || previous=${COMP_WORDS[COMP_CWORD - 2]}
  case $command:$previous in
)bash" + cases +
         bash_cases(manychain, "", names) + R"bash(  esac
  # After a comma comes the next of a list.
  local last=${current##*,}
  mapfile -t COMPREPLY < <(compgen -P "${current%"$last"}" -W "$words" -- "$last")
}
complete -F _manychain manychain
)bash";
}

std::string zsh_completion(const Usage& manychain) {
  std::string names;
  std::string cases;
  for (const Usage& command : manychain.commands) {
    names += "\n    " + shell_text(command.name + ":" + command.purpose);
    cases += fmt::format("  {}) _arguments{}{} ;;\n", command.name, zsh_specs(command),
                         command.arguments.empty() ? "" : " \\\n    '*:file:_files'");
  }
  return fmt::format(
      "#compdef manychain\nif ((CURRENT == 2)); then\n  local commands=({})\n"
      "  _arguments{} \\\n    '1:command:{{_describe command commands}}'\n  return\nfi\n"
      "shift words\n((CURRENT--))\ncase $words[1] in\n{}esac\n",
      names, zsh_specs(manychain), cases);
}

std::string fish_completion(const Usage& manychain) {
  std::string text =
      "# Completion of manychain, for fish.\n" + fish_lines(manychain, "__fish_use_subcommand");
  for (const Usage& command : manychain.commands) {
    text += fmt::format("complete -c manychain -n __fish_use_subcommand -f -a {} -d {}\n", command.name,
                        shell_text(command.purpose));
    text += fish_lines(command, "__fish_seen_subcommand_from " + command.name);
  }
  return text;
}

}  // namespace mc::cli
