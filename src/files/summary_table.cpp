// The summary as a table for people.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <ostream>
#include <string>
#include <vector>

#include <manychain/summary.hpp>

#include "base/digits.hpp"
#include "base/terminal_text.hpp"
#include "diagnostics/interval.hpp"
#include "files/figures.hpp"

namespace mc::detail {
namespace {

constexpr std::size_t column_gap = 2;
constexpr std::size_t comfortable_rows = 40;
constexpr std::size_t fewest_elements = 3;  // of an array
constexpr std::size_t narrowest_names = 20;

struct PrintedField {
  std::string_view title;
  int importance;  ///< where the table is too wide, the lowest go first
  std::string (*text)(const Estimate&);
};

constexpr int essential = 4;
constexpr auto printed_fields = std::to_array<PrintedField>({
    {"mean", essential, [](const Estimate& row) { return to_scale(row.mean, row.sd, 3); }},
    {"sd", essential, [](const Estimate& row) { return to_scale(row.sd, row.sd, 3); }},
    {"mcse", essential, [](const Estimate& row) { return to_scale(row.mcse_mean, row.mcse_mean, 2); }},
    {"q5", 3, [](const Estimate& row) { return to_scale(row.q5, quantile_scale(row), 3); }},
    {"median", 2, [](const Estimate& row) { return to_scale(row.median, quantile_scale(row), 3); }},
    {"q95", 3, [](const Estimate& row) { return to_scale(row.q95, quantile_scale(row), 3); }},
});
constexpr auto superchain_fields = std::to_array<PrintedField>({
    {"ess_mean", essential, [](const Estimate& row) { return sample_size_text(row.ess_mean); }},
    {"ess_bulk", 1, [](const Estimate& row) { return sample_size_text(row.ess_bulk); }},
    {"rhat_nested", essential, [](const Estimate& row) { return rhat_text(row.rhat_nested); }},
});
/// In their place, where there are no superchains to compare.
constexpr auto rank_fields = std::to_array<PrintedField>({
    {"ess_bulk", essential, [](const Estimate& row) { return sample_size_text(row.ess_bulk); }},
    {"ess_tail", 1, [](const Estimate& row) { return sample_size_text(row.ess_tail); }},
    {"rhat", essential, [](const Estimate& row) { return rhat_text(row.rhat); }},
});

/// A title and its cells, padded to one width.
struct PrintedColumn {
  int importance = essential;
  std::vector<std::string> cells;

  std::size_t width() const { return column_gap + cells.front().size(); }
};

struct ShownRow {
  const Estimate* estimate = nullptr;
  std::size_t hidden_after = 0;  ///< further elements of its array
};

/// "theta" for "theta[1]"; a scalar is an array of one.
std::string_view array_name(std::string_view variable) {
  return variable.ends_with(']') ? variable.substr(0, variable.rfind('[')) : variable;
}

std::vector<ShownRow> rows_to_show(const Summary& summary) {
  std::map<std::string_view, std::size_t> sizes;
  for (const Estimate& row : summary.rows) ++sizes[array_name(row.variable)];
  const auto rows_with = [&](std::size_t limit) {
    std::size_t rows = 0;
    for (const auto& entry : sizes) rows += std::min(entry.second, limit + 1);
    return rows;
  };
  std::size_t limit = comfortable_rows;
  while (limit > fewest_elements && rows_with(limit) > comfortable_rows) --limit;

  std::vector<ShownRow> shown;
  std::map<std::string_view, std::size_t> seen;
  for (const Estimate& row : summary.rows) {
    const std::size_t size = sizes[array_name(row.variable)];
    const std::size_t position = ++seen[array_name(row.variable)];
    // A note in place of one row would save nothing.
    if (size <= limit + 1 || position < limit) {
      shown.push_back({&row});
    } else if (position == limit) {
      shown.push_back({&row, size - limit});
    }
  }
  return shown;
}

/// Lines the cells up at their decimal points, unless that would take much more room.
PrintedColumn aligned_column(const PrintedField& field, const std::vector<ShownRow>& rows) {
  const auto fraction_of = [](const std::string& cell) {
    return cell.size() - std::min(cell.find_first_of(".e"), cell.size());
  };
  std::vector<std::string> cells;
  std::size_t whole = 0;
  std::size_t fraction = 0;
  std::size_t width = field.title.size();
  for (const ShownRow& row : rows) {
    const std::string& cell = cells.emplace_back(field.text(*row.estimate));
    whole = std::max(whole, cell.size() - fraction_of(cell));
    fraction = std::max(fraction, fraction_of(cell));
    width = std::max(width, cell.size());
  }
  if (whole + fraction <= width + 4) {
    for (std::string& cell : cells) cell.append(fraction - fraction_of(cell), ' ');
    width = std::max(width, whole + fraction);
  }
  cells.emplace(cells.begin(), field.title);
  for (std::string& cell : cells) cell.insert(0, width - cell.size(), ' ');
  return {field.importance, std::move(cells)};
}

PrintedColumn status_column(const std::vector<ShownRow>& rows) {
  PrintedColumn column{essential, {"status"}};
  for (const ShownRow& row : rows) column.cells.push_back(printable(row.estimate->status));
  std::size_t width = 0;
  for (const std::string& cell : column.cells) width = std::max(width, cell.size());
  for (std::string& cell : column.cells) cell.resize(width, ' ');
  return column;
}

std::vector<PrintedColumn> columns_for(const std::vector<ShownRow>& rows, std::optional<double> interval) {
  bool has_nested = false;
  bool needs_status = false;
  bool is_judged = false;
  for (const ShownRow& row : rows) {
    has_nested = has_nested || !std::isnan(row.estimate->rhat_nested);
    is_judged = is_judged || !row.estimate->status.empty() || !std::isnan(row.estimate->ess_bulk);
    needs_status = needs_status || has_trouble(*row.estimate);
  }
  std::vector<PrintedColumn> columns;
  columns.reserve(printed_fields.size() + rank_fields.size() + 1);
  auto fields = printed_fields;
  const auto ends = interval_ends(interval.value_or(0));
  const std::array titles{"q" + ends[0], "q" + ends[1]};
  if (interval) {
    fields[3] = {titles[0], essential,
                 [](const Estimate& row) { return to_scale(row.lower, quantile_scale(row), 3); }};
    fields[5] = {titles[1], essential,
                 [](const Estimate& row) { return to_scale(row.upper, quantile_scale(row), 3); }};
  }
  for (const PrintedField& field : fields) columns.push_back(aligned_column(field, rows));
  if (!is_judged && !has_nested) return columns;
  for (const PrintedField& field : has_nested ? superchain_fields : rank_fields)
    columns.push_back(aligned_column(field, rows));
  if (needs_status) columns.push_back(status_column(rows));
  return columns;
}

/// Drops columns until names of `wanted` columns fit, and returns the room that is left for names.
std::size_t make_room(std::vector<PrintedColumn>& columns, std::size_t wanted) {
  for (int importance = 1;; ++importance) {
    std::size_t used = 0;
    for (const PrintedColumn& column : columns) used += column.width();
    const std::size_t room = line_width - std::min(used, line_width);
    // The first column to go is worth less than whole names; the others are worth more.
    const std::size_t needed = importance == 1 ? wanted : std::min(wanted, narrowest_names);
    if (room >= needed || importance == essential) return std::max(room, needed);
    std::erase_if(columns, [&](const PrintedColumn& column) { return column.importance == importance; });
  }
}

std::string table_text(const Summary& summary) {
  const std::vector<ShownRow> rows = rows_to_show(summary);
  std::vector<std::string> names{"variable"};
  for (const ShownRow& row : rows) names.push_back(printable(row.estimate->variable));
  const auto widest = [](const std::vector<std::string>& texts) {
    std::size_t width = 0;
    for (const std::string& text : texts) width = std::max(width, display_width(text));
    return width;
  };

  std::vector<PrintedColumn> columns = columns_for(rows, summary.interval);
  const std::size_t room = make_room(columns, widest(names));
  std::vector<std::string> arrays;
  arrays.reserve(names.size());
  for (const std::string& name : names) arrays.emplace_back(array_name(name));
  arrays = shortened_apart(arrays, room);
  names = shortened_apart(names, room);
  const std::size_t name_width = widest(names);

  std::string text;
  for (std::size_t line = 0; line < names.size(); ++line) {
    const std::string& name = names[line];
    text.append(name).append(name_width - display_width(name), ' ');
    for (const PrintedColumn& column : columns) text.append(column_gap, ' ').append(column.cells[line]);
    text.erase(text.find_last_not_of(' ') + 1).append("\n");
    if (line == 0 || rows[line - 1].hidden_after == 0) continue;
    text += fmt::format("  ... {} more of {} in summary.csv\n",
                        grouped(static_cast<std::int64_t>(rows[line - 1].hidden_after)), arrays[line]);
  }
  return text;
}

}  // namespace
}  // namespace mc::detail

std::ostream& mc::operator<<(std::ostream& out, const Summary& summary) {
  return out << detail::table_text(summary);
}
