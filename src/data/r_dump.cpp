// A recursive descent over the text itself.
#include "data/r_dump.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "data/limits.hpp"

namespace mc::detail {
namespace {

class DumpReader {
 public:
  DumpReader(std::string_view content, std::string source)
      : all_(content), rest_(content), source_(std::move(source)) {}

  /// Empty if no name and arrow come next.
  std::string assigned_name() {
    skip();
    const bool is_quoted =
        !rest_.empty() && std::string_view("\"'`").find(rest_.front()) != std::string_view::npos;
    const auto is_in_name = [](char letter) {
      return is_letter(letter) || is_digit(letter) || letter == '.' || letter == '_';
    };
    const std::size_t end = is_quoted ? rest_.find(rest_.front(), 1)
                                      : std::ranges::find_if_not(rest_, is_in_name) - rest_.begin();
    if (end == std::string_view::npos) return "";
    const std::string name(is_quoted ? rest_.substr(1, end - 1) : rest_.substr(0, end));
    rest_.remove_prefix(end + (is_quoted ? 1 : 0));
    return accept("<-") ? name : "";
  }

  /// A table's header may have an arrow too, as in `x<-1,y`. But there the next name follows outside any
  /// brackets.
  bool starts_as_dump() {
    if (assigned_name().empty()) return false;
    skip();
    const std::string_view line = rest_.substr(0, std::min(rest_.find_first_of("(#\n"), rest_.size()));
    const std::size_t next = line.find_first_of(",;\t");
    return next == std::string_view::npos || line.find("<-") != std::string_view::npos ||
           line.find_first_not_of("; \t", next) == std::string_view::npos;
  }

  std::map<std::string, JsonMember> entries() {
    std::map<std::string, JsonMember> found;
    for (skip(); !rest_.empty(); accept(";"), skip()) {
      const std::string name = assigned_name();
      if (name.empty()) fail("a name and <-");
      if (is_at_text()) {
        found[name] = {
            {},
            fmt::format("{} in {} holds text or a list. Give numbers, and number categories from 1.",
                        in_quotes(name), source_)};
        skip_value(";\n");
      } else {
        found[name] = {accept("structure") ? structure(name) : values(), ""};
      }
    }
    return found;
  }

 private:
  [[noreturn]] void fail(std::string_view wanted) const {
    const auto line = 1 + std::ranges::count(all_.substr(0, all_.size() - rest_.size()), '\n');
    refuse(
        "line {} of {} should have {} where it has {}. It is read as R's dump format, which may hold only "
        "numbers and arrays of them.",
        line, source_, wanted,
        rest_.empty() ? "ended" : in_quotes(rest_.substr(0, std::min(rest_.find('\n'), std::size_t{20}))));
  }

  void skip() {
    while (!rest_.empty() && std::string_view(" \t\n#").find(rest_.front()) != std::string_view::npos)
      rest_.remove_prefix(rest_.front() == '#' ? std::min(rest_.find('\n'), rest_.size()) : 1);
  }
  bool accept(std::string_view text) {
    skip();
    if (!rest_.starts_with(text)) return false;
    rest_.remove_prefix(text.size());
    return true;
  }
  void expect(std::string_view text) {
    if (!accept(text)) fail(in_quotes(text));
  }

  double number() {
    for (const char* missing : {"NA_integer_", "NA_real_", "NA"}) {
      if (accept(missing)) return std::numeric_limits<double>::quiet_NaN();
    }
    if (accept("TRUE")) return 1;
    if (accept("FALSE")) return 0;
    accept("+");
    double value = 0;
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
    if (error != std::errc()) fail("a number");
    rest_.remove_prefix(end - rest_.data());
    if (rest_.starts_with('L')) rest_.remove_prefix(1);
    return value;
  }

  std::size_t counted(double more) {
    if (!(more >= 0 && more == std::floor(more))) fail("a whole number before this");
    if ((numbers_ += more) > max_table_cells)
      refuse("{} is past the limit of {} numbers.", source_, max_table_cells);
    return static_cast<std::size_t>(more);
  }

  /// Returns whether it was a range.
  bool add_run(std::vector<double>& to) {
    const double first = number();
    const bool is_range = accept(":");
    const double last = is_range ? number() : first;
    const std::size_t count = counted(is_range ? std::abs(last - first) + 1 : 1);
    for (std::size_t k = 0; k < count; ++k)
      to.push_back(first + (last < first ? -1.0 : 1.0) * static_cast<double>(k));
    return is_range;
  }

  Data::Entry values() {
    Data::Entry entry;
    if (accept("integer(") || accept("double(") || accept("numeric(")) {
      entry.values.resize(counted(number()));
      expect(")");
    } else if (accept("c")) {
      expect("(");
      while (!accept(")")) {
        if (!entry.values.empty()) expect(",");
        add_run(entry.values);
      }
    } else if (!add_run(entry.values)) {
      return entry;
    }
    entry.shape = {entry.values.size()};
    return entry;
  }

  bool is_at_text() {
    skip();
    const std::string_view start = rest_;
    accept("structure(");
    accept("c(");
    const bool is_text = accept("\"") || accept("list(");
    rest_ = start;
    return is_text;
  }

  /// Up to one of those letters, outside any quotes and brackets.
  void skip_value(std::string_view ends) {
    int depth = 0;
    for (bool is_quoted = false;
         !rest_.empty() && (is_quoted || depth > 0 || ends.find(rest_.front()) == std::string_view::npos);
         rest_.remove_prefix(1)) {
      if (is_quoted && rest_.front() == '\\' && rest_.size() > 1) {
        rest_.remove_prefix(1);
      } else if (rest_.front() == '"') {
        is_quoted = !is_quoted;
      } else if (!is_quoted) {
        depth += rest_.front() == '(' ? 1 : rest_.front() == ')' ? -1 : 0;
      }
    }
  }

  Data::Entry structure(const std::string& name) {
    expect("(");
    Data::Entry entry = values();
    std::vector<double> sizes{static_cast<double>(entry.values.size())};
    while (accept(",")) {
      if ((accept(".Dim") || accept("dim")) && accept("=")) {
        sizes = values().values;
      } else {
        skip_value(",)");  // such as the names of rows
      }
    }
    expect(")");
    double count = 1;
    entry.shape.clear();
    for (const double size : sizes) {
      if (!(size >= 0 && size <= max_table_cells && size == std::floor(size)))
        fail("sizes that are whole numbers before this");
      count *= size;
      entry.shape.push_back(static_cast<std::size_t>(size));
    }
    if (count != static_cast<double>(entry.values.size()))
      refuse("{} in {} has {} values, but its sizes need {}.", in_quotes(name), source_, entry.values.size(),
             count);
    const std::vector<double> given = entry.values;
    for (std::size_t place = 0; place < given.size(); ++place) {
      std::size_t own = 0;
      for (std::size_t rest = place, axis = 0; axis < sizes.size(); rest /= entry.shape[axis++])
        own = own * entry.shape[axis] + rest % entry.shape[axis];
      entry.values[own] = given[place];
    }
    return entry;
  }

  std::string_view all_, rest_;
  std::string source_;
  double numbers_ = 0;
};

}  // namespace

bool looks_like_r_dump(std::string_view content) { return DumpReader(content, "").starts_as_dump(); }

std::map<std::string, JsonMember> parse_r_dump(const Text& text) {
  return DumpReader(text.content, text.source).entries();
}

}  // namespace mc::detail
