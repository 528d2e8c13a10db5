// Lays a sheet out.
#include "cli/sheet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/digits.hpp"
#include "base/terminal_text.hpp"
#include "files/csv.hpp"

namespace mc::cli {
namespace {

std::string styled(double value, Sheet::Style style, double scale) {
  switch (style) {
    case Sheet::Style::count: return detail::sample_size_text(value);
    case Sheet::Style::ratio: return detail::to_scale(value, std::max(std::abs(value) / 100, 1.0), 4);
    case Sheet::Style::significant: return detail::to_scale(value, std::abs(value), 3);
    case Sheet::Style::location: break;
  }
  return detail::to_scale(value, scale, 3);
}

}  // namespace

std::string printed(const Sheet& sheet) {
  constexpr std::size_t most_rows = 60, widest_name = 32;
  std::vector<std::vector<std::string>> lines{{"variable"}};
  for (const Sheet::Column& column : sheet.columns) lines.front().push_back(column.title);
  std::vector<std::string> names{"variable"};
  std::int64_t left_out = 0;
  for (const Sheet::Row& row : sheet.rows) {
    if (!row.is_printed) continue;
    if (lines.size() > most_rows) {
      ++left_out;
      continue;
    }
    names.push_back(detail::printable(row.variable));
    std::vector<std::string>& cells = lines.emplace_back(1);
    for (std::size_t index = 0; index < row.values.size(); ++index)
      cells.push_back(styled(row.values[index], sheet.columns[index].style, row.scale));
  }
  names = detail::shortened_apart(names, widest_name);
  for (std::size_t line = 0; line < lines.size(); ++line) lines[line].front() = names[line];
  std::vector<std::size_t> widths(lines.front().size());
  for (const auto& cells : lines) {
    for (std::size_t index = 0; index < cells.size(); ++index)
      widths[index] = std::max(widths[index], detail::display_width(cells[index]));
  }
  std::string text = detail::wrapped("", sheet.title) + '\n';
  for (const auto& cells : lines) {
    text.append(cells.front()).append(widths.front() - detail::display_width(cells.front()), ' ');
    for (std::size_t index = 1; index < cells.size(); ++index)
      text += fmt::format("  {:>{}}", cells[index], widths[index]);
    text += '\n';
  }
  if (left_out > 0) {
    text += fmt::format("  ... {}: choose with --variable, or write {} with --output\n",
                        detail::counted(left_out, "more row"), sheet.file);
  }
  return text + '\n';
}

std::string as_csv(const Sheet& sheet) {
  std::string text = "variable";
  for (const Sheet::Column& column : sheet.columns) text.append(",").append(column.title);
  for (const Sheet::Row& row : sheet.rows) {
    text.append("\n").append(detail::csv_text(row.variable));
    for (const double value : row.values) {
      text.append(",").append(std::isfinite(value) ? fmt::format("{}", value)
                                                   : detail::to_scale(value, 1, 1));
    }
  }
  return text + '\n';
}

}  // namespace mc::cli
