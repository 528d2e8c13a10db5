// The order of a text column's levels, and the words that make a column logical.
#include "data/levels.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <string>

#include "base/words.hpp"

namespace mc::detail {
namespace {

/// Alphabetical whatever the case, and then lower case first, as R sorts in an English locale.
bool sorts_before(const std::string& left, const std::string& right) {
  if (equal_ignoring_case(left, right)) return left > right;
  return std::lexicographical_compare(
      left.begin(), left.end(), right.begin(), right.end(), [](char a, char b) {
        return static_cast<unsigned char>(to_lower(a)) < static_cast<unsigned char>(to_lower(b));
      });
}

void renumber(Table::Column& column, const std::vector<std::size_t>& code_of_level,
              std::vector<std::string> levels) {
  for (double& value : column.values) {
    if (!std::isnan(value)) value = static_cast<double>(code_of_level[static_cast<std::size_t>(value)]);
  }
  column.levels = std::move(levels);
}

/// Makes the column logical, with these levels, if each of its own is one of two words in some case.
bool make_logical(Table::Column& column, const std::array<std::string_view, 2>& words,
                  std::vector<std::string> levels) {
  std::vector<std::size_t> truth;
  for (const std::string& level : column.levels) {
    if (!equal_ignoring_case(level, words[0]) && !equal_ignoring_case(level, words[1])) return false;
    truth.push_back(equal_ignoring_case(level, words[1]) ? 1 : 0);
  }
  column.kind = Table::Column::Kind::logical;
  renumber(column, truth, std::move(levels));
  return true;
}

}  // namespace

double LevelCoder::code(std::string_view cell) {
  const auto [entry, added] = codes_.try_emplace(cell, cells_.size());
  if (added) cells_.push_back(cell);
  return static_cast<double>(entry->second);
}

void settle_levels(Table::Column& column) {
  std::vector<std::size_t> order(column.levels.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(
      order, [&](std::size_t a, std::size_t b) { return sorts_before(column.levels[a], column.levels[b]); });
  std::vector<std::size_t> rank(order.size());
  std::vector<std::string> sorted;
  for (const std::size_t index : order) {
    if (sorted.empty() || sorted.back() != column.levels[index])
      sorted.push_back(std::move(column.levels[index]));
    rank[index] = sorted.size() - 1;
  }
  renumber(column, rank, std::move(sorted));
  column.kind = Table::Column::Kind::text;

  const std::vector<std::string>& levels = column.levels;
  const bool two_words = levels.size() == 2 && !equal_ignoring_case(levels[0], levels[1]);
  // R names a coefficient after the file's spelling of yes, but always writes TRUE. F alone may be female.
  if (!make_logical(column, {"false", "true"}, {"FALSE", "TRUE"}) &&
      !make_logical(column, {"no", "yes"}, two_words ? levels : std::vector<std::string>{"no", "yes"}) &&
      two_words && levels[0] == "F") {
    make_logical(column, {"F", "T"}, {"FALSE", "TRUE"});
  }
}

}  // namespace mc::detail
