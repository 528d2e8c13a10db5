// Suggests the name that a user probably meant.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/words.hpp"

namespace mc::detail {

/// Insertions, deletions, replacements and swaps of neighbours. Letter case costs nothing.
inline std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> older(to.size() + 1);
  std::vector<std::size_t> previous(to.size() + 1);
  std::vector<std::size_t> current(to.size() + 1);
  std::iota(previous.begin(), previous.end(), 0);
  const auto same = [&](std::size_t i, std::size_t j) { return to_lower(from[i]) == to_lower(to[j]); };
  for (std::size_t i = 0; i < from.size(); ++i) {
    current[0] = i + 1;
    for (std::size_t j = 0; j < to.size(); ++j) {
      current[j + 1] = std::min({previous[j + 1] + 1, current[j] + 1, previous[j] + (same(i, j) ? 0 : 1)});
      if (i > 0 && j > 0 && same(i, j - 1) && same(i - 1, j))
        current[j + 1] = std::min(current[j + 1], older[j - 1] + 1);
    }
    older.swap(previous);
    previous.swap(current);
  }
  return previous.back();
}

/// Null if none is near enough to have been meant.
inline const std::string* nearest_name(std::string_view word, std::span<const std::string> names) {
  constexpr std::size_t longest_compared = 100;
  const std::string* nearest = nullptr;
  std::size_t bound = std::min(word.size(), 2 + word.size() / 4);
  for (const std::string& name : names) {
    if (std::max(word.size(), name.size()) > longest_compared) continue;
    if (const std::size_t distance = edit_distance(word, name); distance < bound) {
      bound = distance;
      nearest = &name;
    }
  }
  return nearest;
}

/// A sentence to append to a message: " Did you mean 'x'?", or else the first few names that exist.
inline std::string did_you_mean(std::string_view word, std::span<const std::string> names) {
  constexpr std::size_t most_listed = 12;
  if (const std::string* nearest = nearest_name(word, names))
    return " Did you mean " + in_quotes(*nearest) + "?";
  std::string list;
  for (const std::string& name : names.first(std::min(names.size(), most_listed))) {
    list += list.empty() ? " The names are " : ", ";
    list += in_quotes(name);
  }
  if (names.size() > most_listed) list += " and " + std::to_string(names.size() - most_listed) + " more";
  return list.empty() ? list : list + ".";
}

}  // namespace mc::detail
