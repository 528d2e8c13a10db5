// Reads summary.csv and draws.csv back.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include <manychain/error.hpp>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "base/workers.hpp"
#include "data/layout.hpp"
#include "data/numbers.hpp"
#include "data/records.hpp"
#include "diagnostics/interval.hpp"
#include "files/csv.hpp"

namespace mc::detail {
namespace {

/// A spreadsheet's user may have retyped mcse_mean as MCSE Mean.
bool names_field(std::string_view cell, std::string_view field) {
  return std::equal(cell.begin(), cell.end(), field.begin(), field.end(),
                    [](char typed, char own) { return (typed == ' ' ? '_' : to_lower(typed)) == own; });
}

/// The rows of a file whose header is known by some of its names. So nothing in a variable's name can
/// mislead.
class CsvRows {
 public:
  CsvRows(const std::filesystem::path& file, const std::vector<std::string_view>& keys)
      : text_(read_text(file)), records_(text_, ',') {
    const std::optional<char> declared = take_separator_line(text_.content);
    const std::string separators = declared ? std::string(1, *declared) : ",;\t| ";
    if (std::ranges::none_of(separators, [&](char each) { return find_header(each, keys); }))
      refuse(fmt::format("it has no header with the column '{}'", fmt::join(keys, "' and '")));
    style_ = detect_number_style(records_, text_);
  }

  const std::vector<std::string>& names() const { return names_; }

  std::optional<std::size_t> column(std::string_view field) const {
    auto found = std::ranges::find(names_, field);
    if (found == names_.end())
      found = std::ranges::find_if(names_, [&](auto& name) { return names_field(name, field); });
    return found == names_.end() ? std::nullopt : std::optional<std::size_t>(found - names_.begin());
  }

  bool next() {
    if (!records_.next(row_)) return false;
    if (row_.cells.size() < names_.size() || row_.extent() > names_.size())
      refuse(fmt::format("line {} has {} cells, not {}", row_.line, row_.extent(), names_.size()));
    return true;
  }

  std::string text(std::size_t column) const { return unguarded(row_.cells[column]); }

  double number(std::size_t column) const {
    const std::string_view cell = row_.cells[column];
    if (const auto value = parse_number(cell, style_)) return *value;
    if (is_missing(cell)) return Estimate::undefined;
    const NumberStyle other{style_.decimal == '.' ? ',' : '.', false};
    if (const auto value = parse_number(cell, other); value && !style_.certain) return *value;
    refuse(fmt::format("{} on line {} is not a number", in_quotes(cell), row_.line));
  }

  [[noreturn]] void refuse(std::string_view cause) const {
    mc::refuse("'{}' is not as its run wrote it: {}. Copy the folder again, or repeat the run.", text_.source,
               cause);
  }

 private:
  bool find_header(char separator, const std::vector<std::string_view>& keys) {
    constexpr int most_title_rows = 20;
    records_ = Records(text_, separator, Records::Writer::run);
    try {
      for (int skipped = 0; skipped <= most_title_rows && records_.next(row_); ++skipped) {
        names_.clear();
        for (std::size_t index = 0, end = row_.extent(); index < end; ++index) names_.push_back(text(index));
        if (std::ranges::all_of(keys, [&](auto key) { return column(key).has_value(); })) return true;
      }
    } catch (const InputError&) {  // the quotes do not suit this separator
    }
    return false;
  }

  Text text_;
  Records records_;
  NumberStyle style_;
  Record row_;
  std::vector<std::string> names_;
};

/// The float that was written with these digits, if there is one.
double restored_float(double value) {
  std::array<char, 32> digits{};
  const auto narrow = static_cast<float>(value);
  const char* end = std::to_chars(digits.begin(), digits.end(), narrow).ptr;
  double written = 0;
  std::from_chars(digits.data(), end, written);
  return written == value ? narrow : value;
}

}  // namespace

Summary read_summary_csv(const std::filesystem::path& file) {
  CsvRows rows(file, {"variable"});
  const std::size_t variable = rows.column("variable").value_or(0);
  const std::optional<std::size_t> status = rows.column("status");
  std::vector<std::pair<std::size_t, double Estimate::*>> fields;
  for (const auto& [name, field] : summary_fields) {
    if (const auto column = rows.column(name)) fields.emplace_back(*column, field);
  }
  Summary summary;
  for (const std::string& name : rows.names()) {
    const double percent =
        name.starts_with('q') && name != "q5" ? parse_number(name.substr(1)).value_or(0) : 0;
    const double width = std::round(1e10 - 2e8 * percent) / 1e10;
    const auto upper =
        percent > 0 && percent < 50 ? rows.column("q" + interval_ends(width)[1]) : std::nullopt;
    if (!upper) continue;
    summary.interval = width;
    fields.insert(fields.end(), {{rows.column(name).value(), &Estimate::lower}, {*upper, &Estimate::upper}});
  }
  while (rows.next()) {
    Estimate& row = summary.rows.emplace_back();
    row.variable = rows.text(variable);
    if (status) row.status = rows.text(*status);
    for (const auto& [column, field] : fields) row.*field = rows.number(column);
  }
  return summary;
}

Draws read_draws_csv(const std::filesystem::path& file, Precision precision) {
  CsvRows rows(file, {"chain", "draw"});
  std::vector<std::size_t> columns{rows.column("chain").value_or(0), rows.column("draw").value_or(0)};
  std::vector<std::string> variables;
  for (std::size_t column = 0; column < rows.names().size(); ++column) {
    // Row names and empty columns have no name.
    if (column == columns[0] || column == columns[1] || rows.names()[column].empty()) continue;
    columns.push_back(column);
    variables.push_back(rows.names()[column]);
  }
  const std::size_t width = columns.size();
  std::vector<double> cells;
  double chains = 0;
  double length = 0;
  while (rows.next()) {
    for (const std::size_t column : columns) cells.push_back(rows.number(column));
    const double chain = cells[cells.size() - width];
    const double draw = cells[cells.size() - width + 1];
    if (!(chain >= 1 && draw >= 1) || chain != std::floor(chain) || draw != std::floor(draw))
      rows.refuse("chain and draw must be whole numbers from 1");
    chains = std::max(chains, chain);
    length = std::max(length, draw);
  }
  const std::size_t count = cells.size() / width;
  if (chains * length != static_cast<double>(count)) rows.refuse("its chains differ in length");

  Draws draws{std::move(variables), static_cast<std::size_t>(chains), static_cast<std::size_t>(length),
              std::vector<double>(count * (width - 2))};
  std::vector<bool> seen(count);
  std::vector<std::size_t> places;
  for (const double* row = cells.data(); row != cells.data() + cells.size(); row += width) {
    const auto place = places.emplace_back(static_cast<std::size_t>((row[0] - 1) * length + row[1] - 1));
    if (seen[place]) rows.refuse(fmt::format("draw {} of chain {} is there twice", row[1], row[0]));
    seen[place] = true;
  }
  Workers(usable_cores()).for_each(std::ssize(draws.variables), [&](std::int64_t variable, int /*worker*/) {
    const std::span<double> values = std::span(draws.values).subspan(variable * count, count);
    for (std::size_t row = 0; row < count; ++row) values[places[row]] = cells[row * width + 2 + variable];
    if (precision == Precision::float32)
      std::transform(values.begin(), values.end(), values.begin(), restored_float);
  });
  return draws;
}

}  // namespace mc::detail
