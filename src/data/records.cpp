// The tokenizer of delimited text: RFC 4180's quotes, and padding around any cell.
#include "data/records.hpp"

#include <algorithm>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "data/limits.hpp"
#include "data/numbers.hpp"
#include "data/unicode.hpp"

namespace mc::detail {

std::size_t Record::extent() const {
  std::size_t count = cells.size();
  while (count > 0 && cells[count - 1].empty()) --count;
  return count;
}

bool Records::next(Record& record) {
  record.follows_gap = false;
  while (!rest_.empty()) {
    read_line(record);
    if (record.extent() > 0) return true;
    record.follows_gap = true;
  }
  return false;
}

std::uint32_t Records::next_numbers(std::span<double> numbers) {
  const char* next = rest_.data();
  const char* end = next + rest_.size();
  for (double& number : numbers) {
    next = read_plain_number(next, end, number);
    if (next == nullptr || next == end || *next++ != (&number == &numbers.back() ? '\n' : separator_))
      return 0;
  }
  rest_.remove_prefix(next - rest_.data());
  return line_++;
}

void Records::read_line(Record& record) {
  record.cells.clear();
  record.line = line_;
  skip_padding();
  record.starts_quoted = rest_.starts_with('"');
  const std::size_t most_columns = writer_ == Writer::run ? max_run_columns : max_table_columns;
  while (true) {
    if (record.cells.size() == most_columns) {
      refuse("Line {} of {} has more than {} columns, which is the limit.", line_, text_->source,
             most_columns);
    }
    std::string_view cell;
    if (!read_quoted(cell)) {
      cell = trim(read_plain());
    } else if (writer_ != Writer::run) {
      cell = trim(cell);
    }
    record.cells.push_back(cell);
    skip_padding();
    if (rest_.empty() || rest_.front() == '\n') break;
    if (separator_ != ' ') {
      rest_.remove_prefix(1);
      skip_padding();
    }
  }
  rest_.remove_prefix(rest_.empty() ? 0 : 1);
  ++line_;
}

bool Records::read_quoted(std::string_view& cell) {
  if (!rest_.starts_with('"')) return false;
  std::size_t close = rest_.find('"', 1);
  while (close != std::string_view::npos && rest_.substr(close + 1).starts_with('"'))
    close = rest_.find('"', close + 2);
  if (close != std::string_view::npos) {
    const std::string_view start = rest_;
    cell = rest_.substr(1, close - 1);
    const auto breaks = static_cast<std::uint32_t>(std::ranges::count(cell, '\n'));
    rest_.remove_prefix(close + 1);
    const bool ends_at_once = rest_.empty() || ends_cell(rest_.front());
    skip_padding();
    if (ends_at_once || (separator_ != ' ' && (rest_.empty() || ends_cell(rest_.front())))) {
      line_ += breaks;
      return true;
    }
    rest_ = start;
    if (breaks == 0) {  // as in: "Big" Jim
      return false;
    }
  }
  refuse(
      "The quote that opens on line {} of {} is not closed at the end of its cell. Close it, and write a "
      "quote inside a cell as \"\".",
      line_, text_->source);
}

std::string_view Records::read_plain() {
  std::size_t length = 0;
  while (length < rest_.size() && !ends_cell(rest_[length])) ++length;
  const std::string_view cell = rest_.substr(0, length);
  rest_.remove_prefix(length);
  return cell;
}

void Records::skip_padding() {
  while (rest_.starts_with(' ') || (rest_.starts_with('\t') && separator_ != '\t')) rest_.remove_prefix(1);
}

std::string cell_text(std::string_view cell) {
  std::string text;
  while (!cell.empty()) {
    const bool no_break_space = cell.starts_with("\u00A0");
    if (!no_break_space && cell.front() != ' ' && cell.front() != '\t' && cell.front() != '\n') {
      text += cell.front();
    } else if (!text.empty() && text.back() != ' ') {
      text += ' ';
    }
    cell.remove_prefix(no_break_space || cell.starts_with("\"\"") ? 2 : 1);
  }
  return composed(trim(text));
}

}  // namespace mc::detail
