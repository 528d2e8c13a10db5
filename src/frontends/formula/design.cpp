// Assembles a regression's design: response, columns, offset, groupings and smooths.
#include "frontends/formula/design.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "frontends/formula/bases.hpp"
#include "frontends/formula/columns.hpp"
#include "frontends/formula/names.hpp"
#include "frontends/formula/triangle.hpp"

namespace mc::detail {
namespace {

/// Priors and samplers square these numbers.
void require_moderate(std::span<const double> values, std::string_view name) {
  constexpr double largest = 1e100;
  if (!std::ranges::all_of(values, [&](double value) { return std::abs(value) <= largest; }))
    refuse("{} has values beyond {}. Change its units.", in_quotes(name), largest);
}

void standardize_columns(Design& design, Coder& coder, const Pace& pace) {
  for (std::size_t index = design.first_slope(); index < design.names.size(); ++index) {
    const std::vector<double>& learned = coder.numbers(fmt::format("scale of column {}", index), 2, [&] {
      const ColumnMoments own = column_moments(design.whole_column(index));
      return std::vector{own.mean, own.sd};
    });
    const ColumnMoments moments{learned[0], learned[1]};
    if (moments.sd == 0) {
      refuse("{} is constant, so --standardize cannot scale it. Leave it out of the formula.",
             in_quotes(design.names[index]));
    }
    DesignColumn& column = design.columns[index];
    if (!column.in_table.empty()) column = {design.whole_column(index)};
    for (double& value : column.own) value = (value - moments.mean) / moments.sd;
    if (column.is_sparse) column.elsewhere = -moments.mean / moments.sd;
    pace(index + 1, design.names.size(), design.rows);
  }
  if (!design.has_intercept && coder.learns) {
    design.notices.emplace_back(
        "--standardize centres every column, so with no intercept nothing carries the response's level.");
  }
}

/// A predictor called sigma becomes `sigma`; two coefficients of one name are an error.
void make_names_unique(Design& design, Family family) {
  std::vector<std::string> coefficients =
      std::exchange(design.names, std::vector<std::string>(design.first_slope()));
  std::set<std::string> reserved;
  for (const std::string& name : Variables(design, family).names) {
    if (reserved.insert(name).second) continue;
    refuse(
        "Two variables would be called {}. Let an effect vary by a grouping just once, as in (1 | g) + (0 + "
        "x | g), "
        "and take any colon out of a grouping's name and levels.",
        in_quotes(name));
  }
  reserved.insert("Intercept");
  for (const Grouping& grouping : design.groupings) {
    if (grouping.is_correlated) reserved.insert(correlation_name(grouping));
  }
  design.names = std::move(coefficients);
  std::set<std::string> taken;
  for (std::string& name : std::span(design.names).subspan(design.first_slope())) {
    if (reserved.contains(name)) name = fmt::format("`{}`", name);
    if (!taken.insert(name).second) {
      refuse("Two coefficients would be called {}. Rename a column, or write its factor as factor(name).",
             in_quotes(name));
    }
  }
}

/// With more columns than rows, the user knows. With very many shared ones, the search would take seconds.
void note_collinear(Design& design, const Pace& pace) {
  constexpr std::size_t most_shared = 500;
  if (design.names.size() > design.rows) return;
  std::vector<std::size_t> all(design.names.size());
  std::iota(all.begin(), all.end(), 0);
  if (const auto collinear = describe_collinear(design, all, pace, most_shared))
    design.notices.push_back(*collinear + ", so only the priors decide its coefficient.");
}

/// Its trials count, if new rows have them.
void fill_trials(Design& design, const Formula& formula, const Frame& frame,
                 std::span<const Variable> counts) {
  design.response.resize(design.rows);
  if (formula.response.size() < 2) return;
  design.failures.resize(design.rows, counts.empty() ? 1 : 0);
  if (counts.empty()) design.notices.emplace_back("These rows give no trials, so each is predicted for one.");
  for (const Variable& variable : counts) {
    const std::vector<double> values = frame.numbers(variable);
    for (std::size_t row = 0; row < design.rows; ++row) {
      if (values[row] < 0 || values[row] != std::floor(values[row]))
        frame.refuse(variable, row, "but it must be a count.");
      design.failures[row] += values[row];
    }
  }
}

std::span<const Variable> trials_in(const Formula& formula) {
  const auto counts =
      std::span(formula.response).subspan(formula.response.size() < 2 || formula.second_is_trials ? 1 : 0);
  const bool are_given = std::ranges::all_of(counts, [](const Variable& each) {
    return !std::ranges::all_of(each.column->values, [](double value) { return std::isnan(value); });
  });
  return counts.first(are_given ? counts.size() : 0);
}

Design coded_design(const Table& table, const Regression& regression, Coder coder, RowsHave have,
                    const Pace& pace) {
  const Formula formula = parse_formula(regression.formula, table, coder, have == RowsHave::response);
  Design design;
  design.notices = table.notices();
  design.notices.insert(design.notices.end(), formula.notices.begin(), formula.notices.end());
  std::set used = have == RowsHave::response ? used_columns(formula) : predictor_columns(formula);
  for (const Variable& counts : trials_in(formula)) {
    for (const Table::Column* column : counts.columns()) used.insert(column);
  }
  const Frame frame(table, used, coder, coder.learns ? regression.levels : std::vector<std::string>(),
                    design.notices);
  design.rows = frame.rows();
  design.has_intercept = formula.has_intercept;
  have == RowsHave::response ? fill_response(design, formula, frame, regression.family)
                             : fill_trials(design, formula, frame, trials_in(formula));
  if (entry_of(regression.family).has_categories())
    design.categories = coder.names("categories", 2, [&] { return design.categories; });
  require_moderate(design.response, formula.response.front().label);
  require_moderate(design.failures, formula.response.back().label);
  fill_columns(design, formula, formula, frame, pace.part(0, 0.4));
  for (std::size_t index = 0; index < design.names.size(); ++index)
    require_moderate(design.columns[index].values(), design.names[index]);
  design.offset.resize(design.rows);
  for (const Variable& variable : formula.offsets) {
    const std::vector<double> values = frame.numbers(variable);
    require_moderate(values, variable.label);
    std::transform(values.begin(), values.end(), design.offset.begin(), design.offset.begin(), std::plus<>());
  }
  for (const GroupTerm& grouping : formula.groupings) add_grouping(design, formula, grouping, frame);
  for (const SmoothTerm& smooth : formula.smooths)
    design.smooths.push_back({"s(" + smooth.variable.label + ")", spline_basis(smooth, frame)});
  frame.require_orders_used();
  if (design.names.empty() && design.groupings.empty())
    refuse("The formula has no coefficient to estimate. Add a term, or keep the intercept.");
  if (regression.standardize) standardize_columns(design, coder, pace.part(0.4, 0.6));
  make_names_unique(design, regression.family);
  if (coder.learns) note_collinear(design, pace.part(0.6, 1));
  design.table_rows = frame.table_rows();
  design.coding = std::move(coder.coding);
  return design;
}

}  // namespace

Design build_design(const Table& table, const Regression& regression, const Pace& pace) {
  return coded_design(table, regression, Coder(), RowsHave::response, pace);
}

Design rebuild_design(const Table& table, const Regression& regression, const Coding& coding, RowsHave have) {
  return coded_design(table, regression, Coder(coding), have, {});
}

Design build_design(Table&& table, const Regression& regression) {
  const auto held = std::make_shared<const Table>(std::move(table));
  Design design = build_design(*held, regression);
  design.table = held;
  return design;
}

}  // namespace mc::detail
