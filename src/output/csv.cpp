// Writes CSV that R, pandas and spreadsheets read back exactly.
#include "output/csv.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <array>
#include <cmath>
#include <limits>
#include <utility>

namespace mc::detail {
namespace {

constexpr auto summary_fields = std::to_array<std::pair<std::string_view, double Estimate::*>>({
    {"mean", &Estimate::mean},
    {"sd", &Estimate::sd},
    {"mcse_mean", &Estimate::mcse_mean},
    {"q5", &Estimate::q5},
    {"median", &Estimate::median},
    {"q95", &Estimate::q95},
    {"ess_mean", &Estimate::ess_mean},
    {"ess_bulk", &Estimate::ess_bulk},
    {"ess_tail", &Estimate::ess_tail},
    {"rhat", &Estimate::rhat},
    {"rhat_nested", &Estimate::rhat_nested},
    {"mcse_sd", &Estimate::mcse_sd},
    {"ess_sd", &Estimate::ess_sd},
    {"rhat_classical", &Estimate::rhat_classical},
});

/// Every cell ends in a comma, which the end of its row replaces.
class CsvWriter {
 public:
  explicit CsvWriter(PendingFile& file) : file_(file) {}

  void text(std::string_view value) {
    buffer_.append(csv_text(value));
    buffer_.push_back(',');
  }

  /// With the fewest digits that read back as the same `Number`.
  template <class Number>
  void number(Number value) {
    if (std::isnan(value)) {
      buffer_.append(std::string_view("NA,"));
    } else if (std::isinf(value)) {
      buffer_.append(std::string_view(value > 0 ? "Inf," : "-Inf,"));
    } else {
      fmt::format_to(fmt::appender(buffer_), FMT_COMPILE("{},"), value);
    }
  }

  void end_row() {
    buffer_[buffer_.size() - 1] = '\n';
    constexpr std::size_t block_bytes = 1U << 18U;
    if (buffer_.size() >= block_bytes) flush();
  }

  void flush() {
    file_.write({buffer_.data(), buffer_.size()});
    buffer_.clear();
  }

 private:
  PendingFile& file_;
  fmt::memory_buffer buffer_;
};

bool is_exactly_a_float(double value) {
  return std::abs(value) <= std::numeric_limits<float>::max() && static_cast<float>(value) == value;
}

}  // namespace

std::string csv_text(std::string_view value) {
  // Quotes do not stop a spreadsheet from running a formula; an apostrophe does.
  const bool formula = value.find_first_of("=+-@\t\r") == 0;
  const bool quoted = formula || value.find_first_of(",;\"'#\t\r\n") != std::string_view::npos ||
                      value.starts_with(' ') || value.ends_with(' ');
  if (!quoted) return std::string(value);
  std::string text = formula ? "\"'" : "\"";
  for (const char character : value) text.append(character == '"' ? 2 : 1, character);
  return text + '"';
}

void write_summary_csv(const Summary& summary, PendingFile& file) {
  CsvWriter csv(file);
  csv.text("variable");
  for (const auto& field : summary_fields) csv.text(field.first);
  csv.end_row();
  for (const Estimate& row : summary.rows) {
    csv.text(row.variable);
    for (const auto& field : summary_fields) csv.number(row.*field.second);
    csv.end_row();
  }
  csv.flush();
}

void write_draws_csv(const Fit& fit, PendingFile& file) {
  const Draws& draws = fit.draws();
  const bool single = fit.run().precision == Precision::float32;
  CsvWriter csv(file);
  csv.text("chain");
  csv.text("draw");
  for (const std::string& variable : draws.variables) csv.text(variable);
  csv.end_row();
  const std::size_t rows = draws.chains * draws.draws;
  for (std::size_t row = 0; row < rows; ++row) {
    csv.number(row / draws.draws + 1);
    csv.number(row % draws.draws + 1);
    for (std::size_t variable = 0; variable < draws.variables.size(); ++variable) {
      const double value = draws.values[variable * rows + row];
      if (single && is_exactly_a_float(value)) {
        csv.number(static_cast<float>(value));
      } else {
        csv.number(value);
      }
    }
    csv.end_row();
  }
  csv.flush();
}

}  // namespace mc::detail
