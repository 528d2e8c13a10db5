// The expressions and declarations of tests/stan/data, with the values that Stan gives them.
#pragma once

#include <regex>
#include <sstream>

#include "support/reference_data.hpp"
#include "support/scratch_folder.hpp"

namespace mc::test {

inline std::vector<std::pair<std::string, double>> known_values(const std::string& file) {
  std::vector<std::pair<std::string, double>> rows;
  std::istringstream lines(read_file(source_file("tests/stan/data/" + file)));
  for (std::string line; std::getline(lines, line);) {
    if (!line.starts_with('#'))
      rows.emplace_back(line.substr(0, line.find('\t')), std::stod(line.substr(line.find('\t'))));
  }
  return rows;
}

inline std::string framed(const std::string& expression) {
  std::string text = read_file(source_file("tests/stan/data/functions.stan"));
  return text.replace(text.find("EXPRESSION"), std::string_view("EXPRESSION").size(), expression);
}

/// A solver's steps move with the point, so its value is smooth only to its tolerance.
inline bool is_solved(const std::string& expression) {
  return std::regex_search(expression, std::regex("ode_|wiener|integrate"));
}

}  // namespace mc::test
