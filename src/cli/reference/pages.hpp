// The man page and the completions, each made from the command's own definitions.
#pragma once

#include <string>

#include "cli/usage.hpp"

namespace mc::cli {

std::string man_page(const Usage& manychain);
std::string bash_completion(const Usage& manychain);
std::string zsh_completion(const Usage& manychain);
std::string fish_completion(const Usage& manychain);

}  // namespace mc::cli
