// Drops incomplete rows, and evaluates variables as numbers.
#include "frontends/formula/frame.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "data/complete_rows.hpp"
#include "frontends/formula/design_column.hpp"

namespace mc::detail {
namespace {

void add_columns(std::set<const Table::Column*>& used, const Variable& variable) {
  for (const Table::Column* column : variable.columns()) used.insert(column);
}

}  // namespace

std::set<const Table::Column*> predictor_columns(const Formula& formula) {
  std::set<const Table::Column*> used;
  const auto use = [&](const TermList& list) {
    for (const Term& term : list.terms) {
      for (const std::size_t index : term) add_columns(used, formula.variables[index]);
    }
  };
  use(formula);
  for (const Variable& offset : formula.offsets) add_columns(used, offset);
  for (const SmoothTerm& smooth : formula.smooths) add_columns(used, smooth.variable);
  for (const GroupTerm& grouping : formula.groupings) {
    use(grouping);
    for (const Variable& factor : grouping.factors) add_columns(used, factor);
  }
  return used;
}

std::set<const Table::Column*> used_columns(const Formula& formula) {
  std::set<const Table::Column*> used = predictor_columns(formula);
  for (const Variable& variable : formula.response) add_columns(used, variable);
  if (formula.weights) add_columns(used, *formula.weights);
  if (formula.censoring) add_columns(used, *formula.censoring);
  return used;
}

Frame::Frame(const Table& table, const std::set<const Table::Column*>& used, Coder& with_coder,
             std::vector<std::string> orders, std::vector<std::string>& notices)
    : coder(with_coder), table_(table), orders_(std::move(orders)) {
  std::vector<UsedColumn> columns;
  for (const Table::Column* column : used) {
    if (column->values.size() != table.rows()) table.column(column->name);  // which says what is missing
    const auto is_absent = [](double value) { return std::isnan(value); };
    // The reader keeps no values of a long column that a word has spoilt.
    if (!column->problem.empty() && std::ranges::all_of(column->values, is_absent))
      throw InputError(column->problem);
    columns.push_back({column->name, column->values});
  }
  CompleteRows complete = complete_rows(table.rows(), columns);
  rows_ = std::move(complete.rows);
  if (!complete.notice.empty()) notices.push_back(std::move(complete.notice));
}

bool Frame::is_categorical(const Variable& variable) const {
  const Table::Column& column = *variable.column;
  const auto decide = [&] {
    if (!column.problem.empty() && !variable.as_factor)
      mc::refuse("{} If these are categories, write factor({}).", column.problem, formula_name(column.name));
    const bool is_bare = variable.steps.empty() && variable.degree == 0;
    return std::vector{variable.as_factor || variable.is_comparison() ||
                               (is_bare && column.kind != Table::Column::Kind::numeric)
                           ? 1.0
                           : 0.0};
  };
  return coder.numbers("whether a factor: " + variable.label, 1, decide).front() != 0;
}

std::vector<double> Frame::numbers(const Variable& variable) const {
  const Table::Column& column = *variable.column;
  if (!column.problem.empty() && !coder.learns) throw InputError(column.problem);
  if (coder.learns) is_categorical(variable);
  if (variable.as_factor || (variable.steps.empty() && column.kind == Table::Column::Kind::text)) {
    refuse(variable, 0,
           fmt::format("but {} must be numbers here, not categories.", in_quotes(variable.label)));
  }
  return evaluated(variable);
}

std::vector<double> Frame::values_of(const Variable& variable, const Table::Column& column) const {
  const Variable bare{&column, variable.label};
  if (!variable.steps.empty() && column.kind == Table::Column::Kind::text) {
    if (!column.problem.empty()) throw InputError(column.problem);
    refuse(bare, 0, fmt::format("but {} needs numbers.", variable.label));
  }
  std::vector<double> values(rows());
  for (std::size_t row = 0; row < rows(); ++row) {
    values[row] = column.values[rows_[row]];
    if (!std::isfinite(values[row]))
      refuse(bare, row, "which is not finite. Correct it, or write NA to drop the row.");
  }
  return values;
}

std::vector<double> Frame::evaluated(const Variable& variable) const {
  if (variable.steps.empty()) return values_of(variable, *variable.column);
  std::vector<std::vector<double>> stack;
  for (const FormulaStep& step : variable.steps) {
    if (step.operation == nullptr) {
      stack.push_back(step.column != nullptr ? values_of(variable, *step.column)
                                             : std::vector(rows(), step.number));
    } else if (step.operation->apply != nullptr) {
      std::vector<double>& left = stack[stack.size() - step.operation->operands];
      std::ranges::transform(left, stack.back(), left.begin(), [&](double a, double b) {
        // A comparison would hide it.
        return std::isnan(a) || std::isnan(b) ? a + b : step.operation->apply(a, b);
      });
      if (step.operation->operands == 2) stack.pop_back();
    } else {
      const auto learn = [&] {
        const ColumnMoments moments = column_moments(stack.back());
        if (moments.sd == 0)
          mc::refuse("{} is constant, so it cannot be scaled. Leave it out.", in_quotes(variable.label));
        const auto count = static_cast<double>(rows());
        return std::vector{moments.mean, moments.sd * std::sqrt(count / (count - 1))};
      };
      const std::vector<double>& moments = coder.numbers(
          fmt::format("scale {} of {}", &step - variable.steps.data(), variable.label), 2, learn);
      for (double& value : stack.back()) value = (value - moments[0]) / moments[1];
    }
  }
  const auto bad = std::ranges::find_if_not(stack.back(), [](double value) { return std::isfinite(value); });
  if (bad != stack.back().end()) {
    refuse(variable, bad - stack.back().begin(),
           fmt::format("for which {} is not a finite number. Correct it, or use another function.",
                       variable.label));
  }
  return std::move(stack.back());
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

}  // namespace mc::detail
