// Finds the separator and the header from the first records of a text.
#include "data/layout.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include <manychain/error.hpp>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "data/header.hpp"

namespace mc::detail {
namespace {

FirstRecords take_sample(const Text& text, char separator) {
  constexpr std::size_t most_records = 200;
  // Each separator reads the sample, which for a very wide table would take as long as the table.
  constexpr std::size_t fewest_records = 30;
  constexpr std::ptrdiff_t enough_bytes = 1 << 18;
  std::ptrdiff_t bytes = 0;
  FirstRecords sample{separator};
  std::map<std::size_t, std::size_t> tally;
  Records records(text, separator);
  try {
    for (Record record; sample.records.size() < most_records && records.next(record);) {
      tally[record.cells.size()] += record.is_comment() ? 0 : 1;
      sample.records.push_back(record);
      bytes += record.cells.back().data() + record.cells.back().size() - record.cells.front().data();
      if (bytes > enough_bytes && sample.records.size() >= fewest_records) break;
    }
  } catch (const InputError& error) {  // it may be this separator that is wrong, not the file
    sample.error = error.what();
  }
  for (const auto& [width, count] : tally) {
    if (count >= sample.agreeing) {
      sample.width = width;
      sample.agreeing = count;
    }
  }
  return sample;
}

/// One name above 1,5 and 2,25 is a column with decimal commas, not a title above two columns.
bool is_one_column(const FirstRecords& sample) {
  const std::vector<Record>& records = sample.records;
  const auto first = std::ranges::find_if(records, only_numbers);
  return sample.separator == ',' && sample.width == 2 && first != records.begin() && first != records.end() &&
         std::prev(first)->cells.size() == 1;
}

/// How many records make a flawless table: a header of words, and rows of its width that each have a number.
std::size_t flawless_records(const FirstRecords& sample) {
  const auto header = sample.records.begin() + find_header(sample), end = sample.records.end();
  const auto has_width = [&](const Record& record) { return record.cells.size() == sample.width; };
  const bool is_flawless = sample.error.empty() && header + 1 != end && !has_number(*header) &&
                           std::all_of(header + 1, end, has_number) && std::all_of(header, end, has_width);
  return is_flawless ? end - header : 0;
}

/// The separator that gives the longest flawless table, in which a title has no vote; or else the most
/// records of one width. In a tie the rarer in ordinary text wins.
FirstRecords best_sample(const Text& text) {
  FirstRecords best = take_sample(text, no_separator);
  std::pair<std::size_t, std::size_t> best_score;
  for (const char separator : {'\t', ';', '|', ',', ' '}) {
    FirstRecords sample = take_sample(text, separator);
    if (sample.records.empty() && !sample.error.empty() && best_score == decltype(best_score)()) {
      best = std::move(sample);
    } else if (sample.width > 1 && !is_one_column(sample)) {
      const std::size_t flawless = flawless_records(sample);
      const std::pair score(flawless, flawless > 0 ? 0 : sample.agreeing);
      if (score <= best_score) continue;
      best_score = score;
      best = std::move(sample);
    }
  }
  return best;
}

/// The line ends stay, so that line numbers hold.
void blank_lines_above(Text& text, int line) {
  std::size_t start = 0;
  for (int above = 1; above < line && start < text.content.size(); ++above)
    start = std::min(text.content.find('\n', start), text.content.size() - 1) + 1;
  if (start == text.content.size())
    refuse("{} ends before line {}. Correct --header-line.", text.source, line);
  text.content.replace(0, start, line - 1, '\n');
}

std::size_t detect_header(const FirstRecords& sample, Text& text) {
  const std::size_t index = find_header(sample);
  const Record& header = sample.records[index];
  if (only_numbers(header) && !header.cells.front().empty() && !header.starts_quoted) {
    if (index > 0 && sample.records[index - 1].is_comment()) {
      refuse("{} has no header, since line {} is a comment. Add a header, or take the # off one.",
             text.source, sample.records[index - 1].line);
    }
    refuse(
        "Line {} of {} holds numbers where the column names should be. Add a header, name the separator with "
        "--separator, or name the header's line with --header-line.",
        header.line, text.source);
  }
  if (index > 0) {
    add_to(text.notices,
           "Line {} of {} is the header; the text above it was skipped. --header-line names another.",
           header.line, text.source);
  }
  return index;
}

}  // namespace

bool can_separate(char letter) {
  return !is_digit(letter) && is_ascii(letter) && letter != '"' && letter != '\r' && letter != '\n';
}

std::optional<char> take_separator_line(std::string& content) {
  std::string_view line = std::string_view(content).substr(0, content.find('\n'));
  const std::size_t length = line.size();
  line.remove_prefix(line.starts_with('"') ? 1 : 0);
  if (line.size() < 5 || !equal_ignoring_case(line.substr(0, 4), "sep=") || !can_separate(line[4])) return {};
  const char separator = line[4];
  content.erase(0, length);  // its line end stays, so that line numbers hold
  return separator;
}

Layout find_layout(Text& text, const TableFormat& format) {
  const std::optional<char> declared = take_separator_line(text.content);
  const std::optional<char> separator = format.separator ? format.separator : declared;
  if (format.header_line) blank_lines_above(text, *format.header_line);
  const FirstRecords sample = separator ? take_sample(text, *separator) : best_sample(text);
  if (sample.records.empty()) {
    throw InputError(sample.error.empty() ? text.source + " is empty. It needs a header and rows of data."
                                          : sample.error);
  }
  const std::size_t index = format.header_line ? 0 : detect_header(sample, text);
  const Record& header = sample.records[index];
  if (format.header_line && std::cmp_not_equal(header.line, *format.header_line)) {
    refuse("Line {} of {} is empty; the next text is on line {}. Correct --header-line.", *format.header_line,
           text.source, header.line);
  }
  Layout layout{Records(text, sample.separator), {}, header.extent()};
  Record skipped;
  for (std::size_t i = 0; i <= index; ++i) layout.body.next(skipped);
  if (omits_row_names(sample, index)) {
    layout.names.emplace_back();
    layout.cells.emplace_back();
    ++layout.named_width;
    add_to(text.notices, "The header of {} is one name short, so its first column was read as row names.",
           text.source);
  }
  for (const std::string_view cell : header.cells) {
    layout.names.push_back(cell_text(cell));
    layout.cells.push_back(cell);
  }
  return layout;
}

}  // namespace mc::detail
