// Reads a file with the reader of data tables, so that draws may be saved in all the same forms.
#include "draws/draws_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <set>

#include <manychain/error.hpp>

#include "base/messages.hpp"
#include "base/terminal_text.hpp"
#include "base/words.hpp"
#include "data/numbers.hpp"
#include "data/table_reader.hpp"
#include "draws/stan_comments.hpp"

namespace mc::detail {
namespace {

using Column = Table::Column;

/// NumPy's savetxt writes its header as a comment, right above the numbers.
void uncomment_header(std::string& content) {
  const std::size_t end = content.find('\n');
  if (!content.starts_with('#') || end == std::string::npos) return;
  const std::size_t next = content.find_first_not_of(' ', end + 1);
  if (next != std::string::npos &&
      is_number(content.substr(next, content.find_first_of(" \t,;\n", next) - next))) {
    content.front() = ' ';
  }
}

/// The log density counts as a variable, as in Stan's own summaries, unless it was not recorded.
bool is_statistic(const Column& column) {
  const auto is_nan = [](double value) { return std::isnan(value); };
  const bool is_unrecorded = !column.values.empty() && std::ranges::all_of(column.values, is_nan);
  return column.name.ends_with("__") && (!equal_ignoring_case(column.name, "lp__") || is_unrecorded);
}

void find_variables(DrawsFile& file, const ColumnRoles& roles, const std::optional<StanComments>& stan) {
  const Table& table = file.table;
  std::set<std::string> names;
  for (std::size_t place = 0; place < table.columns().size(); ++place) {
    const Column& column = table.columns()[place];
    const std::string_view name = column.name;
    if (roles.is_index(column)) continue;
    if (!column.problem.empty()) throw InputError(column.problem);
    if (column.kind == Column::Kind::text) {
      add_to(file.notices, "Column {} of {} holds text, and was left out.", in_quotes(name), table.source());
    } else if (&column == roles.divergent) {
      file.divergent_column = place;
    } else if (stan && is_statistic(column)) {
      if (equal_ignoring_case(name, "treedepth__")) file.depth_column = place;
    } else {
      file.variables.push_back({stan ? stan->variable_of(name) : std::string(name), place});
      if (names.insert(file.variables.back().name).second) continue;
      refuse("More than one column of {} is called {}. Rename all but one.", table.source(), in_quotes(name));
    }
  }
  if (file.variables.empty())
    refuse("{} holds no draws. It needs a column of numbers for each variable.", table.source());
}

void group_rows(DrawsFile& file, const Column* chain) {
  const Table& table = file.table;
  if (chain != nullptr && !chain->problem.empty()) throw InputError(chain->problem);
  std::map<double, std::vector<std::size_t>> groups;
  auto group = groups.end();
  for (std::size_t row = file.warmup_rows; row < table.rows(); ++row) {
    const double key = chain == nullptr ? 0 : chain->values[row];
    if (std::isnan(key)) refuse("The chain of {} is missing. Fill it in.", table.locate(row));
    if (group == groups.end() || group->first != key) group = groups.try_emplace(key).first;
    group->second.push_back(row);
  }
  if (groups.empty()) file.chains.push_back({table.source(), {}});
  for (auto& [key, rows] : groups) {
    std::string label = table.source();
    if (chain != nullptr) {
      const std::string name =
          chain->levels.empty() ? fmt::format("{}", key) : chain->levels[static_cast<std::size_t>(key)];
      label = fmt::format("chain {} of {}", name, label);
    }
    file.chains.push_back({std::move(label), std::move(rows)});
  }
}

void order_rows(DrawsFile& file, const Column& draw) {
  const auto is_earlier = [&](std::size_t a, std::size_t b) { return draw.values[a] < draw.values[b]; };
  for (DrawsFile::Chain& chain : file.chains) {
    std::ranges::stable_sort(chain.rows, is_earlier);
    const auto twin = std::ranges::adjacent_find(chain.rows, std::not_fn(is_earlier));
    if (twin == chain.rows.end()) continue;
    refuse(
        "Draw {} of one chain is both {} and {}. Give each draw one row, with a column for each variable, "
        "and tell chains apart in a column named 'chain'. If {} is a variable, rename it.",
        draw.values[*twin], file.table.locate(twin[0]), file.table.locate(twin[1]), in_quotes(draw.name));
  }
}

/// Compares the rows with what the comments announce.
void apply_comments(DrawsFile& file, const StanComments& stan) {
  const Table& table = file.table;
  file.warmup_rows = stan.warmup_rows(table);
  file.max_depth = stan.number("max_depth");
  if (file.warmup_rows == 0 && stan.promised_warmup() > 0 && table.rows() > 0) {
    add_to(file.notices, "{} announces saved warm-up but holds none, so every row counts as a draw.",
           table.source());
  }
  const std::size_t draws = table.rows() - file.warmup_rows, promised = stan.promised_draws().value_or(0);
  if (draws < promised) {
    add_to(file.notices, "{} has {} of the {} that it announces: its run may not have finished.",
           table.source(), grouped(draws), counted(promised, "draw"));
  }
  const auto has_stans_name = [](const Column& column) { return column.name.ends_with("__"); };
  if (stan.promised_draws() && std::ranges::none_of(table.columns(), has_stans_name)) {
    add_to(file.notices,
           "{} has Stan's comments but no column that ends in __, so every column counts as a variable.",
           table.source());
  }
}

}  // namespace

DrawsFile read_draws_file(const std::filesystem::path& path, const TableFormat& format) {
  Text text = read_text(path, format.encoding);
  std::optional<StanComments> stan;
  if (StanComments::are_in(text.content)) stan.emplace(text);
  uncomment_header(text.content);
  DrawsFile file{TableReader::read(std::move(text), format, TableReader::Content::draws)};
  file.notices = file.table.notices();
  if (stan) apply_comments(file, *stan);
  const ColumnRoles roles(file.table, stan && stan->describe_a_run());
  find_variables(file, roles, stan);
  group_rows(file, roles.chain);
  if (roles.draw != nullptr) order_rows(file, *roles.draw);
  return file;
}

}  // namespace mc::detail
