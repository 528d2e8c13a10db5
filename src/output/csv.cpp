// Writes CSV that R, pandas and spreadsheets read back exactly.
#include "output/csv.hpp"

#include "output/csv_writer.hpp"

namespace mc::detail {

bool looks_like_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of('\'');
  return first != std::string_view::npos && text.find_first_of("=+-@\t\r") == first;
}

std::string csv_text(std::string_view value) {
  // Quotes do not stop a spreadsheet from running a formula; an apostrophe does.
  const bool formula = looks_like_formula(value);
  const bool quoted = formula || value.find_first_of(",;\"'#\t\r\n") != std::string_view::npos ||
                      value.starts_with(' ') || value.ends_with(' ');
  if (!quoted) return std::string(value);
  std::string text = formula ? "\"'" : "\"";
  for (const char character : value) text.append(character == '"' ? 2 : 1, character);
  return text + '"';
}

void write_summary_csv(const Summary& summary, PendingFile& file) {
  CsvWriter csv(file);
  csv.cell("variable");
  for (const auto& field : summary_fields) csv.cell(field.first);
  csv.cell("status");
  csv.end_row();
  for (const Estimate& row : summary.rows) {
    csv.cell(csv_text(row.variable));
    for (const auto& field : summary_fields) csv.number(row.*field.second);
    csv.cell(csv_text(row.status));
    csv.end_row();
  }
  csv.flush();
}

void write_draws_csv(const Fit& fit, PendingFile& file) {
  const Draws& draws = fit.draws();
  CsvWriter csv(file);
  csv.cell("chain");
  csv.cell("draw");
  for (const std::string& variable : draws.variables) csv.cell(csv_text(variable));
  csv.end_row();
  const std::size_t rows = draws.chains * draws.draws;
  for (std::size_t row = 0; row < rows; ++row) {
    csv.number(row / draws.draws + 1);
    csv.number(row % draws.draws + 1);
    for (std::size_t variable = 0; variable < draws.variables.size(); ++variable) {
      csv.draw(draws.values[variable * rows + row], fit.run().precision);
    }
    csv.end_row();
  }
  csv.flush();
}

}  // namespace mc::detail
