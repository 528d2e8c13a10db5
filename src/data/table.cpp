// Building a Table in memory, and finding its columns by name.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include <manychain/table.hpp>

#include "base/messages.hpp"
#include "data/levels.hpp"
#include "data/nearest.hpp"
#include "data/unicode.hpp"

namespace mc {
namespace {

/// A title with as many words as there are columns passes for the header, which then passes for a row.
bool is_in_first_row(const Table& table, std::string_view name) {
  return std::ranges::any_of(table.columns(), [&](const Table::Column& column) {
    return !column.levels.empty() && !std::isnan(column.values.front()) &&
           detail::same_name(column.levels[static_cast<std::size_t>(column.values.front())], name);
  });
}

}  // namespace

Table& Table::add(const std::string& name, std::vector<double> values) {
  Column added;
  added.name = name;
  added.values = std::move(values);
  return append(std::move(added));
}

Table& Table::add(const std::string& name, const std::vector<std::string>& values) {
  Column added;
  added.name = name;
  detail::LevelCoder coder;
  for (const std::string& value : values)
    added.values.push_back(value.empty() ? std::numeric_limits<double>::quiet_NaN() : coder.code(value));
  added.levels.assign(coder.cells().begin(), coder.cells().end());
  detail::settle_levels(added);
  return append(std::move(added));
}

Table& Table::append(Column column) {
  if (column.name.empty()) refuse("A column needs a name.");
  if (std::ranges::any_of(columns_, [&](const Column& other) { return other.name == column.name; }))
    refuse("The table already has a column {}.", detail::in_quotes(column.name));
  if (!columns_.empty() && column.values.size() != rows()) {
    refuse("Column {} has {} values, but the table has {} rows.", detail::in_quotes(column.name),
           column.values.size(), rows());
  }
  columns_.push_back(std::move(column));
  return *this;
}

std::vector<std::string> Table::names() const {
  std::vector<std::string> all(columns_.size());
  std::transform(columns_.begin(), columns_.end(), all.begin(), [](const Column& each) { return each.name; });
  return all;
}

const Table::Column& Table::column(std::string_view name) const {
  std::vector<const Column*> matches;
  for (const Column& candidate : columns_) {
    if (candidate.name == name) matches.push_back(&candidate);
  }
  if (matches.empty()) {
    for (const Column& candidate : columns_) {
      if (detail::same_name(candidate.name, name)) matches.push_back(&candidate);
    }
  }
  if (matches.size() == 1) return *matches.front();
  const std::string where = source_.empty() ? "the table" : source_;
  if (matches.empty() && !source_.empty() && is_in_first_row(*this, name)) {
    refuse(
        "There is no column {}, but that word is in {}. If that line is the header, name it with "
        "--header-line.",
        detail::in_quotes(name), locate(0));
  }
  if (matches.empty()) {
    refuse("There is no column {} in {}.{}", detail::in_quotes(name), where,
           detail::did_you_mean(name, names()));
  }
  if (matches[0]->name == matches[1]->name) {
    refuse("More than one column of {} is called {}. Rename all but one.", where,
           detail::in_quotes(matches[0]->name));
  }
  refuse("{} could be column {} or {} of {}. Type it as the header does.", detail::in_quotes(name),
         detail::in_quotes(matches[0]->name), detail::in_quotes(matches[1]->name), where);
}

std::string Table::locate(std::size_t row) const {
  return row < line_of_row_.size()
             ? fmt::format("row {} (line {}) of {}", row + 1, line_of_row_[row], source_)
             : fmt::format("row {}", row + 1);
}

}  // namespace mc
