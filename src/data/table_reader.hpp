// Makes a Table of decoded text.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <manychain/table.hpp>

#include "data/layout.hpp"
#include "data/numbers.hpp"
#include "data/text.hpp"

namespace mc::detail {

/// What the cells of a column were, missing ones aside.
struct CellCounts {
  std::size_t numbers = 0;
  std::size_t words = 0;
  std::size_t first_word_row = 0;
  std::string_view first_word;
};

/// The message for Column::problem; empty if the column, which has some words, is honest text.
std::string describe_stray_words(const Table& table, const Table::Column& column, const CellCounts& counts,
                                 NumberStyle style);

enum class HoldsTotals { no, perhaps, yes };

/// Tells a spreadsheet's last row of totals from an observation.
/// `last` has the cells of the last row, or none if they were all numbers.
HoldsTotals judge_last_row(std::span<const Table::Column> columns, const Record& last);

/// Reads every cell as a number first. Only if some are not does it go over the text again, for levels.
class TableReader {
 public:
  /// A table of draws may have no rows, and its names lose the apostrophe that guards them in a spreadsheet.
  enum class Content { data, draws };

  static Table read(Text text, const TableFormat& format, Content content = Content::data);

 private:
  TableReader(Text& text, const TableFormat& format, Content content);

  bool next_row(Records& body, Record& record) const;
  void make_columns();
  void measure_body();
  void read_numbers();
  bool add_plain_rows(Records& body);
  void add_row(const Record& record);
  void note_swallowed_rows(const Record& record, std::string_view cell);
  void drop_totals(const Record& last);
  void read_levels();
  void keep_text(const std::shared_ptr<const Text>& text);
  void unguard_names();
  void name_columns();

  Text& text_;
  Content content_;
  Layout layout_;
  NumberStyle style_;
  Table table_;
  std::vector<CellCounts> counts_;
  std::vector<double> block_;  ///< a few rows of plain numbers
  bool has_swallowed_rows_ = false;
};

}  // namespace mc::detail
