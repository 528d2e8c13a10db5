// Finds the separator and the header from the first records of a text.
#include "data/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include <manychain/error.hpp>

#include "data/numbers.hpp"
#include "data/words.hpp"

namespace mc::detail {
namespace {

/// The first records, as one separator splits them.
struct Sample {
  char separator;
  std::vector<Record> records{};
  std::size_t width = 1;     ///< the commonest number of cells
  std::size_t agreeing = 0;  ///< the records that have it
  std::string error{};       ///< what ended the sample early
};

Sample take_sample(const Text& text, char separator) {
  constexpr std::size_t most_records = 200;
  // Each separator reads the sample, which for a very wide table would take as long as the table.
  constexpr std::size_t fewest_records = 30;
  constexpr std::ptrdiff_t enough_bytes = 1 << 18;
  std::ptrdiff_t bytes = 0;
  Sample sample{separator};
  std::map<std::size_t, std::size_t> tally;
  Records records(text, separator);
  try {
    for (Record record; sample.records.size() < most_records && records.next(record);) {
      tally[record.cells.size()] += record.is_comment() ? 0 : 1;
      sample.records.push_back(record);
      bytes += record.cells.back().data() + record.cells.back().size() - record.cells.front().data();
      if (bytes > enough_bytes && sample.records.size() >= fewest_records) {
        break;
      }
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

bool has_number(const Record& record) {
  return std::any_of(record.cells.begin(), record.cells.end(), is_number);
}

bool only_numbers(const Record& record) {
  return std::all_of(record.cells.begin(), record.cells.end(),
                     [](std::string_view cell) { return is_missing(cell) || is_number(cell); });
}

/// One name above 1,5 and 2,25 is a column with decimal commas, not a title above two columns.
bool is_one_column(const Sample& sample) {
  const std::vector<Record>& records = sample.records;
  return sample.separator == ',' && sample.width == 2 && records.size() > 1 && records[0].cells.size() == 1 &&
         only_numbers(records[1]);
}

/// The separator that gives the most records one width. In a tie the rarer in ordinary text wins.
Sample best_sample(const Text& text) {
  Sample best = take_sample(text, no_separator);
  std::size_t score = 0;
  for (const char separator : {'\t', ';', '|', ',', ' '}) {
    Sample sample = take_sample(text, separator);
    if (sample.records.empty() && !sample.error.empty() && score == 0) {
      best = std::move(sample);
    } else if (sample.width > 1 && sample.agreeing > score && !is_one_column(sample)) {
      score = sample.agreeing;
      best = std::move(sample);
    }
  }
  return best;
}

std::optional<char> take_separator_line(std::string& content) {
  std::string_view line = std::string_view(content).substr(0, content.find('\n'));
  const std::size_t length = line.size();
  line.remove_prefix(line.starts_with('"') ? 1 : 0);
  if (line.size() < 5 || !equal_ignoring_case(line.substr(0, 4), "sep=")) {
    return {};
  }
  const char separator = line[4];
  content.erase(0, length);  // its line end stays, so that line numbers hold
  return separator;
}

/// An empty first cell counts, since R and pandas leave it so in a header.
std::size_t filled_cells(const Record& record) {
  return 1 + std::count_if(record.cells.begin() + 1, record.cells.end(),
                           [](std::string_view cell) { return !cell.empty(); });
}

/// The header is the first record that is as full as a typical row, which a title is not.
std::size_t find_header(const Sample& sample) {
  const std::vector<Record>& records = sample.records;
  std::vector<std::size_t> filled(records.size());
  std::transform(records.begin(), records.end(), filled.begin(), filled_cells);
  std::sort(filled.begin(), filled.end());
  const std::size_t typical = std::max(filled[filled.size() / 2], std::min<std::size_t>(sample.width, 2));
  const auto is_full = [&](const Record& record) {
    const bool is_prose = (sample.separator == ' ' || record.is_comment()) && record.extent() > sample.width;
    return filled_cells(record) >= typical && !is_prose && !(record.is_comment() && sample.width == 1);
  };
  const auto first =
      static_cast<std::size_t>(std::find_if(records.begin(), records.end(), is_full) - records.begin());
  if (first == records.size()) {
    return 0;
  }
  // Above a narrow table a title can be as full as a row. Then a gap sets the header apart.
  const std::size_t end = std::min(records.size() - 1, first + 8);
  for (std::size_t i = first + 1; i < end && !is_number(records[i - 1].cells.front()); ++i) {
    if (records[i].follows_gap && is_full(records[i]) && !has_number(records[i]) &&
        has_number(records[i + 1])) {
      return i;
    }
  }
  // A header that leaves some columns unnamed is less full than the row below it.
  if (first > 0 && has_number(records[first])) {
    const Record& above = records[first - 1];
    if (!has_number(above) && !above.is_comment() &&
        (filled_cells(above) > 1 || only_numbers(records[first]))) {
      return first - 1;
    }
  }
  return first;
}

/// R's write.table gives the row names no cell in the header.
bool omits_row_names(const Sample& sample, std::size_t header) {
  const std::vector<Record>& records = sample.records;
  if (records[header].cells.size() + 1 != sample.width || header + 1 == records.size()) {
    return false;
  }
  std::map<std::string_view, int> seen;
  bool last_is_used = false;
  for (std::size_t i = header + 1; i < records.size(); ++i) {
    const std::string_view label = records[i].cells.front();
    if (++seen[label] > 1 ||
        (!records[i].starts_quoted && is_number(label) && label != std::to_string(i - header))) {
      return false;
    }
    last_is_used = last_is_used || records[i].extent() == sample.width;
  }
  return last_is_used;
}

}  // namespace

Layout find_layout(Text& text, std::optional<char> separator) {
  const std::optional<char> declared = take_separator_line(text.content);
  separator = separator ? separator : declared;
  const Sample sample = separator ? take_sample(text, *separator) : best_sample(text);
  if (sample.records.empty()) {
    throw InputError(sample.error.empty() ? text.source + " is empty. It needs a header and rows of data."
                                          : sample.error);
  }
  const std::size_t index = find_header(sample);
  const Record& header = sample.records[index];
  if (only_numbers(header) && !header.cells.front().empty() && !header.starts_quoted) {
    throw InputError(
        fmt::format("Line {} of {} holds numbers where the column names should be. Add a header, "
                    "or name the separator with --separator.",
                    header.line, text.source));
  }
  if (index > 0) {
    text.notices.push_back(
        fmt::format("Line {} of {} is the header; the text above it was skipped.", header.line, text.source));
  }
  Layout layout{Records(text, sample.separator), {}, header.extent()};
  Record skipped;
  for (std::size_t i = 0; i <= index; ++i) {
    layout.body.next(skipped);
  }
  if (omits_row_names(sample, index)) {
    layout.names.emplace_back();
    layout.cells.emplace_back();
    ++layout.named_width;
    text.notices.push_back(fmt::format(
        "The header of {} is one name short, so its first column was read as row names.", text.source));
  }
  for (const std::string_view cell : header.cells) {
    layout.names.push_back(cell_text(cell));
    layout.cells.push_back(cell);
  }
  return layout;
}

}  // namespace mc::detail
