// Writes CSV that R, pandas and spreadsheets read back exactly.
#include "files/csv.hpp"

#include <algorithm>
#include <vector>

#include "base/words.hpp"
#include "base/workers.hpp"
#include "diagnostics/interval.hpp"
#include "files/csv_writer.hpp"

namespace mc::detail {
namespace {

void add_draw_rows(const DrawBlock& block, Precision precision, std::size_t first, std::size_t end,
                   CsvWriter& csv) {
  const Draws& draws = block.draws;
  const std::size_t width = draws.variables.size();
  // Gathered a variable at a time, which is how they lie in memory.
  std::vector<double> cells((end - first) * width);
  for (std::size_t variable = 0; variable < width; ++variable) {
    const std::span<const double> values = draws[variable].values;
    for (std::size_t row = first; row < end; ++row) cells[(row - first) * width + variable] = values[row];
  }
  for (std::size_t row = first; row < end; ++row) {
    csv.number(block.first_chain + row / draws.draws + 1);
    csv.number(block.first_draw + row % draws.draws + 1);
    for (const double value : std::span(cells).subspan((row - first) * width, width))
      csv.draw(value, precision);
    csv.end_row();
  }
}

}  // namespace

std::string csv_text(std::string_view value) {
  // Quotes do not stop a spreadsheet from running a formula; an apostrophe does.
  const bool formula = looks_like_formula(value);
  const bool quoted =
      formula || value.find_first_of(",;\"'#\t\r\n") != std::string_view::npos || trim(value) != value;
  if (!quoted) return std::string(value);
  std::string text = formula ? "\"'" : "\"";
  for (const char character : value) text.append(character == '"' ? 2 : 1, character);
  return text + '"';
}

void write_summary_csv(const Summary& summary, PendingFile& file) {
  CsvWriter csv;
  csv.cell("variable");
  for (const auto& field : summary_fields) csv.cell(field.first);
  csv.cell("status");
  // One of 90% is there already.
  const bool has_interval = summary.interval && interval_ends(*summary.interval)[0] != "5";
  for (const std::string& end : interval_ends(summary.interval.value_or(0))) {
    if (has_interval) csv.cell("q" + end);
  }
  csv.end_row();
  for (const Estimate& row : summary.rows) {
    csv.cell(csv_text(row.variable));
    for (const auto& field : summary_fields) csv.number(row.*field.second);
    csv.cell(csv_text(row.status));
    if (has_interval) {
      csv.number(row.lower);
      csv.number(row.upper);
    }
    csv.end_row();
    if ((&row - summary.rows.data()) % 4096 == 4095) csv.flush(file);
  }
  csv.flush(file);
}

void write_draws_csv(const Fit& fit, const DrawBlocks& all, PendingFile& file) {
  const Draws& draws = fit.draws();
  CsvWriter csv;
  csv.cell("chain");
  csv.cell("draw");
  for (const std::string& variable : draws.variables) csv.cell(csv_text(variable));
  csv.end_row();
  csv.flush(file);

  // Finding the digits takes longer than writing them, so each thread takes a page of rows.
  const std::size_t page_rows = 65'536 / (draws.variables.size() + 2) + 1;
  Workers workers(std::clamp(fit.run().threads, 1, std::min(usable_cores(), 16)));
  std::vector<CsvWriter> pages(workers.size());
  all.for_each([&](const DrawBlock& block) {
    const std::size_t rows = block.draws.chains * block.draws.draws;
    for (std::size_t done = 0; done < rows; done += pages.size() * page_rows) {
      workers.for_each(std::ssize(pages), [&](std::int64_t page, int /*worker*/) {
        const std::size_t first = std::min(done + page * page_rows, rows);
        add_draw_rows(block, fit.run().precision, first, std::min(first + page_rows, rows), pages[page]);
      });
      for (CsvWriter& page : pages) page.flush(file);
    }
  });
}

}  // namespace mc::detail
