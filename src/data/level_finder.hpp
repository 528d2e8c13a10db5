// Finds a level however another file has spelt it: 7 for 007, or true for 1.
#pragma once

#include <cmath>
#include <map>
#include <string>
#include <vector>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "data/numbers.hpp"
#include "data/unicode.hpp"

namespace mc::detail {

class LevelFinder {
 public:
  explicit LevelFinder(const std::vector<std::string>& levels) {
    for (int index = 0; index < std::ssize(levels); ++index) {
      exact_.emplace(levels[index], index);
      if (const auto [entry, is_first] = alike_.emplace(likeness_of(levels[index]), index); !is_first)
        entry->second = -1;
    }
  }

  /// -1 unless just one is meant.
  int operator()(const std::string& level) const {
    if (const auto found = exact_.find(level); found != exact_.end()) return found->second;
    // A column that holds only one of R's T and F is read as text.
    if (level == "T" || level == "F") return (*this)(level == "T" ? "TRUE" : "FALSE");
    const auto found = alike_.find(likeness_of(level));
    return found == alike_.end() ? -1 : found->second;
  }

 private:
  static std::string likeness_of(const std::string& level) {
    if (equal_ignoring_case(level, "false") || equal_ignoring_case(level, "no")) return "0";
    if (equal_ignoring_case(level, "true") || equal_ignoring_case(level, "yes")) return "1";
    const std::optional<double> number = parse_number(level);
    return number && std::abs(*number) < largest_exact_integer ? fmt::format("{}", *number + 0.0)
                                                               : composed(level);
  }

  std::map<std::string, int> exact_, alike_;
};

}  // namespace mc::detail
