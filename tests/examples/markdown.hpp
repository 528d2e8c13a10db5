// The manual's pages, and the blocks of code in them.
#pragma once

#include <sstream>

#include "support/command.hpp"
#include "support/reference_data.hpp"

namespace mc::test {

struct Block {
  std::string language, title, text;
};

inline Words lines_of(const std::string& text) {
  Words lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

/// A fence such as ```cpp title="coin.hpp" names a file. An indented block is shell.
inline std::vector<Block> blocks_in(const std::string& markdown) {
  std::vector<Block> blocks;
  bool is_fenced = false;
  bool is_indented = false;
  bool follows_gap = true;
  for (const std::string& line : lines_of(markdown)) {
    const std::size_t start = line.find_first_not_of(' ');
    if (start != std::string::npos && line.compare(start, 3, "```") == 0) {
      is_fenced = !is_fenced, is_indented = false;
      const std::string opening = line.substr(start + 3);
      const std::size_t quote = opening.find('"');
      if (is_fenced) {
        blocks.push_back(
            {opening.substr(0, opening.find(' ')),
             quote == std::string::npos ? "" : opening.substr(quote + 1, opening.size() - quote - 2), ""});
      }
    } else if (is_fenced) {
      blocks.back().text += line + '\n';
    } else if (line.starts_with("    ") && (is_indented || follows_gap)) {
      if (!std::exchange(is_indented, true)) blocks.push_back({"sh", "", ""});
      blocks.back().text += line.substr(4) + '\n';
    } else {
      is_indented = false;
    }
    follows_gap = line.empty();
  }
  return blocks;
}

inline std::vector<Block> blocks_of(const std::string& page) {
  return blocks_in(read_file(source_file(page)));
}

/// From the top of the project.
inline Words manual_pages() {
  Words pages;
  for (const std::string folder : {"", "docs/"}) {
    for (const std::string& name : names_in(source_file(folder))) {
      if (name.ends_with(".md")) pages.push_back(folder + name);
    }
  }
  return pages;
}

}  // namespace mc::test
