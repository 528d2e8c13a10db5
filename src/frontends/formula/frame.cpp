// Drops incomplete rows, and evaluates variables as numbers or as factors.
#include "frontends/formula/frame.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include <manychain/error.hpp>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "data/codes.hpp"
#include "data/complete_rows.hpp"
#include "data/doubts.hpp"
#include "frontends/formula/tokens.hpp"

namespace mc::detail {
namespace {

/// In the table's order, since they point into one vector.
std::set<const Table::Column*> used_columns(const Formula& formula) {
  std::set<const Table::Column*> used;
  const auto use = [&](const std::vector<Variable>& variables) {
    for (const Variable& variable : variables) used.insert(variable.column);
  };
  use(formula.response);
  use(formula.offsets);
  std::for_each(formula.groupings.begin(), formula.groupings.end(), use);
  for (const Term& term : formula.terms) {
    for (const std::size_t index : term) used.insert(formula.variables[index].column);
  }
  return used;
}

}  // namespace

Frame::Frame(const Table& table, const Formula& formula, std::vector<std::string>& notices) : table_(table) {
  std::vector<UsedColumn> used;
  for (const Table::Column* column : used_columns(formula)) {
    const auto is_absent = [](double value) { return std::isnan(value); };
    // The reader keeps no values of a long column that a word has spoilt.
    if (!column->problem.empty() && std::ranges::all_of(column->values, is_absent))
      throw InputError(column->problem);
    used.push_back({column->name, column->values});
  }
  CompleteRows complete = complete_rows(table.rows(), used);
  rows_ = std::move(complete.rows);
  if (!complete.notice.empty()) notices.push_back(std::move(complete.notice));
}

std::vector<double> Frame::numbers(const Variable& variable) const {
  if (is_categorical(variable) &&
      (variable.as_factor || variable.column->kind == Table::Column::Kind::text)) {
    refuse(variable, 0,
           fmt::format("but {} must be numbers here, not categories.", in_quotes(variable.label)));
  }
  return transformed(variable);
}

std::vector<double> Frame::transformed(const Variable& variable) const {
  const Table::Column& column = *variable.column;
  if (!variable.transforms.empty() && column.kind == Table::Column::Kind::text) {
    if (!column.problem.empty()) throw InputError(column.problem);
    refuse(variable, 0, fmt::format("but {} needs numbers.", variable.label));
  }
  std::vector<double> values(rows());
  for (std::size_t row = 0; row < rows(); ++row) {
    double value = column.values[rows_[row]];
    if (!std::isfinite(value))
      refuse(variable, row, "which is not finite. Correct it, or write NA to drop the row.");
    for (const Transform* transform : variable.transforms) value = transform->apply(value);
    if (!std::isfinite(value)) {
      refuse(variable, row,
             fmt::format("for which {} is not a finite number. Correct it, or use another function.",
                         variable.label));
    }
    values[row] = value;
  }
  return values;
}

Factor Frame::factor(const Variable& variable, std::vector<std::string>& notices) const {
  const Table::Column& column = *variable.column;
  std::vector<double> values = transformed(variable);
  // The names of the values, unless they are bare numbers.
  std::vector<std::string> names = variable.transforms.empty() ? column.levels : std::vector<std::string>();
  if (column.text && variable.transforms.empty()) {
    Codes codes = read_codes(*column.text, column.values, column.name);
    note_once(notices, codes.notice);
    names = std::move(codes.levels);
    for (std::size_t row = 0; row < rows(); ++row) {
      values[row] = codes.values[rows_[row]];
      if (has_lost_digits(names[static_cast<std::size_t>(values[row])]))
        refuse(variable, row,
               "which was rounded when it was saved. Save such codes as text, with all their digits.");
    }
  }
  std::vector<double> distinct = values;
  std::ranges::sort(distinct);
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  Factor result;
  for (const double value : distinct) {
    // Adding zero turns -0 into 0.
    result.levels.push_back(names.empty() ? fmt::to_string(value + 0.0)
                                          : names[static_cast<std::size_t>(value)]);
  }
  for (std::size_t row = 0; row < rows(); ++row) {
    if (std::abs(values[row]) >= largest_exact_integer) {
      refuse(variable, row,
             "which has too many digits to tell levels apart. Put a letter before such codes.");
    }
    const auto level = std::ranges::lower_bound(distinct, values[row]);
    result.level_of_row.push_back(static_cast<int>(level - distinct.begin()));
  }
  for (const std::string& doubt : doubts_about_levels(result.levels, column.name)) note_once(notices, doubt);
  return result;
}

void Frame::refuse(const Variable& variable, std::size_t row, std::string_view complaint) const {
  const Table::Column& column = *variable.column;
  const double value = column.values[rows_[row]];
  const std::string shown = column.kind == Table::Column::Kind::numeric
                                ? fmt::to_string(value)
                                : in_quotes(column.levels[static_cast<std::size_t>(value)]);
  mc::refuse("Column {} has {} in {}, {}", in_quotes(column.name), shown, table_.locate(rows_[row]),
             complaint);
}

bool is_categorical(const Variable& variable) {
  const Table::Column& column = *variable.column;
  if (!column.problem.empty() && !variable.as_factor)
    mc::refuse("{} If these are categories, write factor({}).", column.problem, formula_name(column.name));
  return variable.as_factor || (column.kind != Table::Column::Kind::numeric && variable.transforms.empty());
}

}  // namespace mc::detail
