// Fills the columns of a Table from the records below the header.
#include "data/table_reader.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "base/messages.hpp"
#include "data/json.hpp"
#include "data/limits.hpp"

namespace mc::detail {
namespace {

void check_format(const TableFormat& format) {
  if (format.decimal && *format.decimal != '.' && *format.decimal != ',')
    refuse("--decimal must be '.' or ','.");
  if (format.header_line.value_or(1) < 1) refuse("--header-line must be 1 or more.");
  if (!can_separate(format.separator.value_or(',')))
    refuse("--separator must be a character such as ',', ';', a tab or a space.");
}

}  // namespace

Table TableReader::read(Text text, const TableFormat& format, Content content) {
  check_format(format);
  const auto kept = std::make_shared<Text>(std::move(text));
  TableReader reader(*kept, format, content);
  if (content == Content::draws) reader.unguard_names();
  reader.read_numbers();
  if (content == Content::data && reader.table_.rows() == 0)
    refuse("{} has a header but no rows of data.", kept->source);
  reader.read_levels();
  if (content == Content::data) reader.keep_text(kept);
  reader.name_columns();
  reader.table_.notices_ = std::move(kept->notices);
  return std::move(reader.table_);
}

TableReader::TableReader(Text& text, const TableFormat& format, Content content)
    : text_(text),
      content_(content),
      layout_(find_layout(text, format)),
      style_(format.decimal ? NumberStyle{*format.decimal} : detect_number_style(layout_.body, text)) {
  table_.source_ = text.source;
  make_columns();
}

void TableReader::make_columns() {
  std::size_t lines = 0;
  for (std::size_t end = 0; (end = text_.content.find('\n', end)) != std::string::npos; ++end) ++lines;
  if (lines * layout_.names.size() > max_table_cells || layout_.names.size() > layout_.named_width)
    measure_body();
  const std::size_t width = layout_.names.size();
  counts_.resize(width);
  table_.columns_.resize(width);
  for (std::size_t index = 0; index < width; ++index) {
    table_.columns_[index].name = layout_.names[index];
    table_.columns_[index].values.reserve(std::min(lines, text_.content.size() / (2 * width)));
  }
}

/// Before any memory is taken: refuses too many cells, and drops the empty columns at the right.
void TableReader::measure_body() {
  Records body = layout_.body;
  std::size_t rows = 0;
  std::size_t width = layout_.named_width;
  for (Record record; next_row(body, record);) {
    width = std::max(width, record.extent());
    if (++rows * width > max_table_cells) {
      refuse("{} has more than {} cells, which is the limit. Keep only the columns you need.", text_.source,
             max_table_cells);
    }
  }
  layout_.names.resize(width);
}

bool TableReader::next_row(Records& body, Record& record) const {
  while (body.next(record)) {
    if (layout_.fits(record)) return true;
    if (!record.is_comment()) {
      refuse(
          "Line {} of {} has {} cell{}, but the header has {}. Give each row a cell for each column, put "
          "quotes around a cell that holds the separator, or name the separator with --separator.",
          record.line, text_.source, record.cells.size(), record.cells.size() == 1 ? "" : "s",
          layout_.names.size());
    }
  }
  return false;
}

void TableReader::read_numbers() {
  Records body = layout_.body;
  Record last;
  for (Record record;; std::swap(record, last)) {
    if (add_plain_rows(body)) last.cells.clear();
    if (!next_row(body, record)) break;
    add_row(record);
  }
  drop_totals(last);
}

/// The fast path, as far as the rows are just numbers. Returns whether there were any.
bool TableReader::add_plain_rows(Records& body) {
  if (style_.decimal != '.' || std::string_view(",;|\t ").find(body.separator()) == std::string_view::npos)
    return false;
  // Many rows at once, since each column's end is on a page of its own.
  constexpr std::size_t block_rows = 16;
  const std::size_t width = counts_.size();
  const std::size_t before = table_.rows();
  block_.resize(block_rows * width);
  for (std::size_t rows = block_rows; rows == block_rows;) {
    for (rows = 0; rows < block_rows; ++rows) {
      const std::uint32_t line = body.next_numbers(std::span(block_).subspan(rows * width, width));
      if (line == 0) break;
      table_.line_of_row_.push_back(line);
    }
    for (std::size_t index = 0; rows > 0 && index < width; ++index) {
      std::array<double, block_rows> cells{};
      for (std::size_t row = 0; row < rows; ++row) cells[row] = block_[row * width + index];
      std::vector<double>& values = table_.columns_[index].values;
      values.insert(values.end(), cells.begin(), cells.begin() + rows);
      counts_[index].numbers += rows;
    }
  }
  return table_.rows() > before;
}

void TableReader::add_row(const Record& record) {
  const std::size_t row = table_.rows();
  table_.line_of_row_.push_back(record.line);
  for (std::size_t index = 0; index < counts_.size(); ++index) {
    const std::string_view cell = index < record.cells.size() ? record.cells[index] : std::string_view();
    const std::optional<double> number = parse_number(cell, style_);
    table_.columns_[index].values.push_back(number.value_or(std::numeric_limits<double>::quiet_NaN()));
    CellCounts& counts = counts_[index];
    if (!number && !has_swallowed_rows_) note_swallowed_rows(record, cell);
    if (number) {
      ++counts.numbers;
    } else if (!is_missing(cell) && counts.words++ == 0) {
      counts.first_word = cell;
      counts.first_word_row = row;
    }
  }
}

/// Two stray quotes, such as ditto marks, make one cell of all that lies between them.
void TableReader::note_swallowed_rows(const Record& record, std::string_view cell) {
  const auto breaks = static_cast<std::size_t>(std::ranges::count(cell, '\n'));
  if (breaks == 0 ||
      std::cmp_less(std::ranges::count(cell, layout_.body.separator()), breaks * (layout_.named_width - 1))) {
    return;
  }
  has_swallowed_rows_ = true;
  add_to(text_.notices,
         "A quoted cell in the row on line {} of {} runs over {} lines that look like rows. If they "
         "are, take out the stray quotes.",
         record.line, text_.source, breaks + 1);
}

void TableReader::drop_totals(const Record& last) {
  std::vector<Table::Column>& columns = table_.columns_;
  // Among thousands of variables, some draw is the sum of those before it.
  if (content_ == Content::draws && last.cells.empty()) return;
  const HoldsTotals totals = judge_last_row(columns, last);
  if (totals == HoldsTotals::no) return;
  const std::uint32_t line = table_.line_of_row_.back();
  if (totals == HoldsTotals::perhaps) {
    add_to(text_.notices, "Line {} of {} adds up a column, but was kept. If it holds totals, delete it.",
           line, text_.source);
    return;
  }
  for (std::size_t index = 0; index < columns.size(); ++index) {
    if (!std::isnan(columns[index].values.back())) {
      --counts_[index].numbers;
    } else if (index < last.cells.size() && !is_missing(last.cells[index])) {
      --counts_[index].words;
    }
    columns[index].values.pop_back();
  }
  table_.line_of_row_.pop_back();
  add_to(text_.notices, "Line {} of {} holds totals, and was left out.", line, text_.source);
}

}  // namespace mc::detail

mc::Table mc::read_table(const std::filesystem::path& file, const TableFormat& format) {
  detail::Text text = detail::read_text(file, format.encoding);
  if (const auto conversion = detail::conversion_to_csv(text))
    refuse("{} is JSON, and a table must be delimited text. {}", text.source, conversion->advice);
  return detail::TableReader::read(std::move(text), format);
}
