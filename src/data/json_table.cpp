// Goes by the first two levels of the start of the text.
#include "data/json.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <tuple>
#include <vector>

#include "base/words.hpp"

namespace mc::detail {
namespace {

/// A member of the outer object, or the whole of an outer array.
struct Branch {
  std::string name;
  std::string opening;  ///< its first two brackets: "[{" for records
  std::string first_key;
  std::size_t keys = 0;
};

std::vector<Branch> branches_of(std::string_view content, bool is_object) {
  using Event = nlohmann::json::parse_event_t;
  constexpr std::size_t enough_bytes = 1 << 20;
  const int top = is_object ? 1 : 0;
  std::vector<Branch> branches(is_object ? 0 : 1);
  const auto watch = [&](int depth, Event event, const nlohmann::json& key) {
    if (event == Event::key && depth == top) branches.push_back({key.get<std::string>(), {}, {}});
    if (branches.empty()) return false;
    Branch& branch = branches.back();
    if (event == Event::key && depth == top + 1 && branch.keys++ == 0)
      branch.first_key = key.get<std::string>();
    if ((event == Event::array_start || event == Event::object_start) && depth < top + 2 &&
        depth == top + std::ssize(branch.opening)) {
      branch.opening += event == Event::array_start ? '[' : '{';
    }
    return false;  // nothing is stored
  };
  const std::string start = quote_non_finite(content.substr(0, enough_bytes));
  std::ignore = nlohmann::json::parse(start, watch, /*allow_exceptions=*/false, /*ignore_comments=*/true);
  return branches;
}

/// The first line closes what it opens, and the next opens again.
bool has_json_lines(std::string_view content) {
  content.remove_prefix(std::min(content.find_first_not_of(" \t\n"), content.size()));
  const std::string_view line = trim(content.substr(0, content.find('\n')));
  const std::size_t next = content.find_first_not_of(" \t\n", content.find('\n'));
  return next != std::string_view::npos && content[next] == line.front() &&
         line.back() == (line.front() == '{' ? '}' : ']');
}

/// JSON's strings are Python's too.
std::string python_string(const std::string& text) {
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

/// Whether an object of objects has one for each row, and not for each column.
bool is_by_rows(const std::vector<Branch>& branches) {
  const auto is_index = [](std::string_view key) { return !key.empty() && is_digit(key.front()); };
  const Branch& first = branches.front();
  return is_index(first.name) != is_index(first.first_key) ? is_index(first.name)
                                                           : branches.size() > first.keys;
}

/// The pandas expression for an object that holds a table, in which `j` is that object.
std::optional<std::string> frame_of_object(const std::vector<Branch>& branches) {
  const auto is_object = [](const Branch& branch) { return branch.opening.starts_with('{'); };
  const auto has_records = [](const Branch& branch) { return branch.opening == "[{"; };
  const auto is_split = [](const Branch& branch) {
    return branch.name == "columns" || branch.name == "index" || branch.name == "data";
  };
  if (const auto records = std::ranges::find_if(branches, has_records); records != branches.end())
    return fmt::format("json_normalize(j[{}])", python_string(records->name));
  if (std::ranges::all_of(branches, is_object))
    return is_by_rows(branches) ? "DataFrame(j.values())" : "DataFrame(j)";
  if (branches.size() > 1 && std::ranges::all_of(branches, is_split) &&
      std::ranges::any_of(branches, [](const Branch& each) { return each.name == "columns"; }))
    return "DataFrame(**j)";
  return {};
}

}  // namespace

std::optional<Conversion> conversion_to_csv(const Text& text) {
  if (!looks_like_json(text.content)) return {};
  const bool is_object = after_comments(text.content).starts_with('{');
  const bool has_lines = has_json_lines(text.content);
  const std::vector<Branch> branches = branches_of(text.content, is_object);
  if (branches.empty() || (!is_object && !has_lines && branches.front().opening.size() < 2)) return {};

  std::optional<std::string> frame = "json_normalize(j)";
  if (is_object && !has_lines) {
    frame = frame_of_object(branches);
  } else if (!is_object && branches.front().opening != "[{") {
    const std::size_t first_cell = text.content.find_first_not_of("[ \t\n");
    const bool has_header = first_cell != std::string::npos && text.content[first_cell] == '"';
    frame = has_header ? "DataFrame(j[1:], columns=j[0])" : R"(DataFrame(j).add_prefix("x"))";
  }
  const std::string file = fmt::format(R"(open({}, "rb"))", python_string(text.source));
  const std::string load = has_lines ? fmt::format("[json.loads(line) for line in {} if line.strip()]", file)
                                     : fmt::format("json.load({})", file);
  return Conversion{frame.has_value(), is_object && !has_lines,
                    fmt::format("{} it as CSV, as this Python does: import json, pandas; j = {}; "
                                R"(pandas.{}.to_csv("table.csv", index=False))",
                                frame ? "Save" : "If its arrays are columns of one length, save", load,
                                frame.value_or("DataFrame(j)"))};
}

}  // namespace mc::detail
