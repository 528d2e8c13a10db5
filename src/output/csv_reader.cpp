// Reads summary.csv and draws.csv back.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include <manychain/error.hpp>

#include "base/workers.hpp"
#include "data/numbers.hpp"
#include "data/records.hpp"
#include "output/csv.hpp"

namespace mc::detail {
namespace {

/// Undoes csv_text.
std::string original_text(std::string_view cell) {
  if (cell.starts_with('\'') && looks_like_formula(cell)) cell.remove_prefix(1);
  std::string text;
  for (; !cell.empty(); cell.remove_prefix(cell.starts_with("\"\"") ? 2 : 1)) text += cell.front();
  return text;
}

char first_separator(const Text& text) {
  const std::size_t at = text.content.find_first_of(",;\t");
  return at == std::string::npos ? ',' : text.content[at];
}

/// The rows of a file whose header starts with known names.
class CsvRows {
 public:
  CsvRows(const std::filesystem::path& file, const std::vector<std::string>& first_names)
      : text_(read_text(file)), records_(text_, first_separator(text_)) {
    if (records_.next(row_)) {
      for (std::size_t index = 0; index < row_.extent(); ++index) names_.push_back(text(index));
    }
    for (std::size_t index = 0; index < first_names.size(); ++index) {
      if (index >= names_.size() || names_[index] != first_names[index]) {
        refuse(fmt::format("column {} should be '{}'", index + 1, first_names[index]));
      }
    }
  }

  const std::vector<std::string>& names() const { return names_; }

  bool next() {
    if (!records_.next(row_)) return false;
    if (row_.cells.size() < names_.size() || row_.extent() > names_.size()) {
      refuse(fmt::format("line {} has {} cells, not {}", row_.line, row_.extent(), names_.size()));
    }
    return true;
  }

  std::string text(std::size_t column) const { return original_text(row_.cells[column]); }

  double number(std::size_t column) const {
    const std::string_view cell = row_.cells[column];
    if (const auto value = parse_number(cell)) return *value;
    if (is_missing(cell)) return Estimate::undefined;
    if (const auto value = parse_number(cell, {',', false})) return *value;
    refuse(fmt::format("'{}' on line {} is not a number", cell.substr(0, 40), row_.line));
  }

  [[noreturn]] void refuse(std::string_view cause) const {
    throw InputError(
        fmt::format("'{}' is not as its run wrote it: {}. Copy the folder again, or repeat the run.",
                    text_.source, cause));
  }

 private:
  Text text_;
  Records records_;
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
  Summary summary;
  while (rows.next()) {
    Estimate& row = summary.rows.emplace_back();
    row.variable = rows.text(0);
    for (std::size_t column = 1; column < rows.names().size(); ++column) {
      if (rows.names()[column] == "status") row.status = rows.text(column);
      for (const auto& [name, field] : summary_fields) {
        if (rows.names()[column] == name) row.*field = rows.number(column);
      }
    }
  }
  return summary;
}

Draws read_draws_csv(const std::filesystem::path& file, Precision precision) {
  CsvRows rows(file, {"chain", "draw"});
  const std::size_t width = rows.names().size();
  std::vector<double> cells;
  double chains = 0;
  double length = 0;
  while (rows.next()) {
    for (std::size_t column = 0; column < width; ++column) cells.push_back(rows.number(column));
    const double chain = cells[cells.size() - width];
    const double draw = cells[cells.size() - width + 1];
    if (!(chain >= 1 && draw >= 1) || chain != std::floor(chain) || draw != std::floor(draw)) {
      rows.refuse("chain and draw must be whole numbers from 1");
    }
    chains = std::max(chains, chain);
    length = std::max(length, draw);
  }
  const std::size_t count = cells.size() / width;
  if (chains * length != static_cast<double>(count)) rows.refuse("its chains differ in length");

  Draws draws{{rows.names().begin() + 2, rows.names().end()},
              static_cast<std::size_t>(chains),
              static_cast<std::size_t>(length),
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
