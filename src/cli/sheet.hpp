// The further tables of `summary`: in short for people, and whole as CSV.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/request.hpp"

namespace mc::cli {

struct Sheet {
  /// The digits that people see.
  enum class Style {
    count,        ///< a whole number
    ratio,        ///< three decimals
    significant,  ///< three digits
    location      ///< down to the third digit of the row's scale
  };
  struct Column {
    std::string title;
    Style style;
  };
  struct Row {
    std::vector<double> values;
    bool is_printed = true;
    std::string variable{};
    double scale = Estimate::undefined;
  };

  std::string file;
  std::string title;
  std::vector<Column> columns;
  std::vector<Row> rows{};
};

/// It ends with an empty line.
std::string printed(const Sheet& sheet);
std::string as_csv(const Sheet& sheet);

/// Those that `analysis` asks for. The fit's summary must have a row for each variable of its draws, in
/// order.
std::vector<Sheet> further_tables(const Fit& fit, const Analysis& analysis, std::optional<int> threads);

}  // namespace mc::cli
