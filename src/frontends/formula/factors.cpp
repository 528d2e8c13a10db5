// A variable's levels: as the file has them, in the order that the user asks for, and as they were fitted.
#include "frontends/formula/frame.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "data/codes.hpp"
#include "data/doubts.hpp"
#include "data/level_finder.hpp"
#include "data/nearest.hpp"
#include "data/unicode.hpp"
#include "frontends/formula/design_column.hpp"

namespace mc::detail {
namespace {

/// At commas, but for those in `backticks`.
std::vector<std::string> split_levels(std::string_view list) {
  std::vector<std::string> levels(1);
  bool is_quoted = false;
  for (const char letter : list) {
    if (letter == '`') {
      is_quoted = !is_quoted;
    } else if (letter == ',' && !is_quoted) {
      levels.emplace_back();
    } else {
      levels.back() += letter;
    }
  }
  for (std::string& level : levels) level = std::string(trim(level));
  return levels;
}

}  // namespace

CodedFactor Frame::as_written(const Variable& variable, std::vector<std::string>& notices) const {
  const Table::Column& column = *variable.column;
  std::vector<double> values = evaluated(variable);
  // The names of the values, unless they are bare numbers.
  std::vector<std::string> names = variable.steps.empty() ? column.levels : std::vector<std::string>();
  if (variable.is_comparison()) names = {"FALSE", "TRUE"};
  if (column.text && variable.steps.empty()) {
    Codes codes = read_codes(*column.text, column.values, column.name);
    note_once(notices, codes.notice);
    names = std::move(codes.levels);
    for (std::size_t row = 0; row < rows(); ++row) {
      values[row] = codes.values[rows_[row]];
      if (has_lost_digits(names[static_cast<std::size_t>(values[row])]))
        refuse(variable, row,
               "which was rounded when it was saved. Save such codes as text, with all their digits.");
    }
  }
  const std::vector<double> distinct = distinct_values(values);
  CodedFactor result;
  for (const double value : distinct) {
    // Adding zero turns -0 into 0.
    result.levels.push_back(names.empty() ? fmt::to_string(value + 0.0)
                                          : names[static_cast<std::size_t>(value)]);
  }
  for (std::size_t row = 0; row < rows(); ++row) {
    if (std::abs(values[row]) >= largest_exact_integer) {
      refuse(variable, row,
             "which has too many digits to tell levels apart. Put a letter before such codes.");
    }
    const auto level = std::ranges::lower_bound(distinct, values[row]);
    result.level_of_row.push_back(static_cast<int>(level - distinct.begin()));
  }
  for (const std::string& doubt : doubts_about_levels(result.levels, column.name)) note_once(notices, doubt);
  return result;
}

std::vector<std::string> Frame::order_of(const Variable& variable) const {
  std::vector<std::string> order;
  for (std::size_t index = 0; index < orders_.size(); ++index) {
    const std::string_view text = orders_[index];
    const std::size_t equals = text.find('=', text.starts_with('`') ? text.find('`', 1) : 0);
    if (equals == std::string_view::npos)
      mc::refuse("--levels must be NAME=LEVEL,..., as in dose=low,high, not {}.", in_quotes(text));
    std::string name(trim(text.substr(0, equals)));
    const bool is_label = name == variable.label;
    std::erase(name, '`');
    if (!is_label && !(variable.steps.empty() && same_name(name, variable.column->name))) continue;
    if (!order.empty()) mc::refuse("--levels orders {} twice. Keep one.", in_quotes(name));
    used_orders_.insert(index);
    order = split_levels(text.substr(equals + 1));
  }
  return order;
}

std::size_t Frame::ordered_levels(const Variable& variable) const { return order_of(variable).size(); }

void Frame::require_orders_used() const {
  for (std::size_t index = 0; index < orders_.size(); ++index) {
    if (used_orders_.contains(index)) continue;
    mc::refuse(
        "--levels {} is of no factor of the formula. Write NAME=LEVEL,..., and for numbers, factor(NAME) "
        "in the formula.",
        in_quotes(orders_[index]));
  }
}

CodedFactor Frame::factor(const Variable& variable, std::vector<std::string>& notices,
                          bool may_be_new) const {
  CodedFactor own = as_written(variable, notices);
  const std::vector<std::string> order = order_of(variable);
  const auto learn = [&] {
    if (order.empty()) return own.levels;
    std::vector<std::string> levels;
    std::vector<bool> is_placed(own.levels.size());
    const LevelFinder find(own.levels);
    for (const std::string& level : order) {
      const int place = find(level);
      if (place < 0) {
        mc::refuse("--levels names {}, which {} has in none of the rows used.{}", in_quotes(level),
                   in_quotes(variable.label), did_you_mean(level, own.levels));
      }
      if (is_placed[place]) mc::refuse("--levels names {} twice.", in_quotes(level));
      is_placed[place] = true;
      levels.push_back(own.levels[place]);
    }
    for (std::size_t place = 0; place < is_placed.size(); ++place) {
      if (!is_placed[place]) levels.push_back(own.levels[place]);
    }
    return levels;
  };
  std::vector<std::string> levels = coder.names("levels of " + variable.label, 1, learn);
  if (levels == own.levels) return own;
  const LevelFinder find(levels);
  std::vector<int> places;
  for (const std::string& level : own.levels) {
    places.push_back(find(level));
    if (places.back() >= 0) continue;
    if (!may_be_new) {
      const auto row = std::ranges::find(own.level_of_row, std::ssize(places) - 1) - own.level_of_row.begin();
      refuse(variable, row,
             fmt::format("but the fit has not seen that level of {}.{}", in_quotes(variable.label),
                         did_you_mean(level, levels)));
    }
    places.back() = static_cast<int>(levels.size());
    levels.push_back(level);
  }
  for (int& level : own.level_of_row) level = places[level];
  return {std::move(levels), std::move(own.level_of_row)};
}

}  // namespace mc::detail
