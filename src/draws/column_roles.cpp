// Knows the names that Stan and the packages of R and Python give to those columns.
#include "draws/draws_file.hpp"

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <set>
#include <span>

#include "base/words.hpp"

namespace mc::detail {
namespace {

using ColumnNames = std::initializer_list<std::string_view>;

/// No Stan model can give a variable these.
const ColumnNames reserved_for_draws{".iteration", ".draw", "iter__", "draw__"};

bool is_called(const Table::Column& column, ColumnNames names) {
  return std::ranges::any_of(names, [&](auto name) { return equal_ignoring_case(column.name, name); });
}

bool can_count_draws(const Table::Column& column) {
  return column.kind == Table::Column::Kind::numeric &&
         std::ranges::all_of(column.values, [](double value) { return value == std::floor(value); });
}

/// A label may be a fraction, but then it repeats.
bool can_label_chains(const Table::Column& column) {
  std::set<double> fractions;
  for (const double value : column.values) {
    if (value > std::floor(value)) fractions.insert(value);
  }
  return 10 * fractions.size() <= column.values.size();
}

bool can_mark_draws(const Table::Column& column) {
  return column.kind != Table::Column::Kind::text && std::ranges::all_of(column.values, [](double value) {
           return value == 0 || value == 1 || std::isnan(value);
         });
}

const Table::Column* first_called(std::span<const Table::Column> columns, ColumnNames names,
                                  bool (*fits)(const Table::Column&)) {
  const auto found = std::ranges::find_if(
      columns, [&](const Table::Column& column) { return is_called(column, names) && fits(column); });
  return found == columns.end() ? nullptr : &*found;
}

}  // namespace

ColumnRoles::ColumnRoles(const Table& table, bool is_as_stan_wrote_it) {
  const std::span<const Table::Column> all = table.columns();
  std::span<const Table::Column> added = all;
  if (is_as_stan_wrote_it) {
    // What stands before Stan's own columns was put there later.
    const auto own =
        std::ranges::find_if(all, [](const auto& column) { return column.name.ends_with("__"); });
    added = all.first(own == all.end() ? 0 : own - all.begin());
  }
  const auto find = [&](ColumnNames reserved, ColumnNames plain, auto fits) {
    const Table::Column* const found = first_called(all, reserved, fits);
    return found != nullptr ? found : first_called(added, plain, fits);
  };
  chain = find({".chain", "chain__"}, {"chain"}, can_label_chains);
  draw = find(reserved_for_draws, {"draw", "iteration", "iter"}, can_count_draws);
  divergent = find({"divergent__"}, {"diverging"}, can_mark_draws);
}

bool ColumnRoles::is_index(const Table::Column& column) const {
  return &column == chain || &column == draw || column.holds_row_names ||
         is_called(column, reserved_for_draws);
}

}  // namespace mc::detail
