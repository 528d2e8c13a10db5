// Goes by how full each record is, and by where the numbers start.
#include "data/header.hpp"

#include <algorithm>
#include <map>

#include "data/numbers.hpp"

namespace mc::detail {
namespace {

bool only_words(const Record& record) {
  return std::ranges::none_of(record.cells, [](std::string_view cell) {
    return !cell.empty() && (is_missing(cell) || is_number(cell));
  });
}

/// An empty first cell counts, since R and pandas leave it so in a header.
std::size_t filled_cells(const Record& record) {
  return 1 + std::count_if(record.cells.begin() + 1, record.cells.end(),
                           [](std::string_view cell) { return !cell.empty(); });
}

}  // namespace

bool has_number(const Record& record) { return std::ranges::any_of(record.cells, is_number); }

bool only_numbers(const Record& record) {
  return std::ranges::all_of(record.cells,
                             [](std::string_view cell) { return is_missing(cell) || is_number(cell); });
}

/// The header is the first record that is as full as a typical row, which a title is not.
std::size_t find_header(const FirstRecords& sample) {
  const std::vector<Record>& records = sample.records;
  std::vector<std::size_t> filled(records.size());
  std::transform(records.begin(), records.end(), filled.begin(), filled_cells);
  std::ranges::sort(filled);
  const std::size_t typical = filled[filled.size() / 2];
  const auto is_full = [&](const Record& record) {
    const bool is_prose = (sample.separator == ' ' || record.is_comment()) && record.extent() > sample.width;
    return filled_cells(record) >= typical && !is_prose && !(record.is_comment() && sample.width == 1);
  };
  // Where most rows have one value, a title is as full as they are.
  const auto found = std::ranges::find_if(records, [&](const Record& record) {
    return is_full(record) && filled_cells(record) >= std::min<std::size_t>(sample.width, 2);
  });
  const std::size_t first = found == records.end() ? 0 : found - records.begin();
  // Above a narrow table a title can be as full as a row. Then a #, a gap or its width sets the header apart.
  const std::size_t end = std::min(records.size() - 1, first + 8);
  for (std::size_t i = first + 1; i < end && !is_number(records[i - 1].cells.front()); ++i) {
    const bool starts_table =
        records[i - 1].cells.size() != sample.width && records[i].cells.size() == sample.width;
    const bool is_set_apart = records[i - 1].is_comment()
                                  ? !records[i].is_comment()
                                  : (records[i].follows_gap || starts_table) && is_full(records[i]);
    if (is_set_apart && only_words(records[i]) && has_number(records[i + 1])) return i;
  }
  // A header that leaves some columns unnamed is less full than a row, and so is a row that misses values.
  std::size_t top = first;
  while (top > 0 && has_number(records[top]) && has_number(records[top - 1])) --top;
  if (top > 0 && has_number(records[top]) && !records[top - 1].is_comment()) {
    const std::size_t names = filled_cells(records[top - 1]);
    if (top == first ? names > 1 || only_numbers(records[first]) : names > 1 && names + 2 >= typical)
      return top - 1;
  }
  return first;
}

bool omits_row_names(const FirstRecords& sample, std::size_t header) {
  const std::vector<Record>& records = sample.records;
  if (records[header].cells.size() + 1 != sample.width || header + 1 == records.size()) return false;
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

}  // namespace mc::detail
