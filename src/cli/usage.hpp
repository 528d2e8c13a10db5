// The commands and their options as plain data, for --help, the man page and the completions.
#pragma once

#include <string>
#include <vector>

namespace mc::cli {

struct Usage {
  struct Option {
    std::string name, short_name;
    std::string kind;  ///< of its value, such as N, FILE or DIR; empty for a flag
    std::string help, heading;
    std::string choices;  ///< between spaces
    bool is_required = false, repeats = false;

    bool value_is_optional() const { return kind.starts_with('[') && kind.ends_with(']'); }
    /// "-h, --help", or "--chains N".
    std::string title() const;
  };

  std::string name, purpose, notes;
  std::vector<Option> arguments{}, options{};
  std::vector<Usage> commands{};

  /// "manychain run MODEL [DATA] [OPTIONS]".
  std::string synopsis() const;
  /// The arguments, and then the options.
  std::vector<Option> entries() const;
};

/// Of manychain itself, from the definitions that parse_arguments uses.
Usage whole_usage();

std::string help_text(const Usage& usage);

// Only manychain_reference has these.
std::string man_page(const Usage& manychain);
std::string bash_completion(const Usage& manychain);
std::string zsh_completion(const Usage& manychain);
std::string fish_completion(const Usage& manychain);

}  // namespace mc::cli
