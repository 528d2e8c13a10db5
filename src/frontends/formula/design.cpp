// Assembles a regression's design: response, columns, offset and groupings.
#include "frontends/formula/design.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "frontends/formula/columns.hpp"
#include "frontends/formula/limits.hpp"
#include "frontends/formula/triangle.hpp"

namespace mc::detail {
namespace {

/// The pairs of levels that occur, sorted by the first and then by the second.
Factor cross_factors(const Factor& first, const Factor& second) {
  std::map<std::pair<int, int>, int> codes;
  const auto pair_at = [&](std::size_t row) {
    return std::pair(first.level_of_row[row], second.level_of_row[row]);
  };
  for (std::size_t row = 0; row < first.level_of_row.size(); ++row) codes.try_emplace(pair_at(row));
  Factor crossed;
  for (auto& [pair, code] : codes) {
    code = static_cast<int>(crossed.levels.size());
    crossed.levels.push_back(first.levels[pair.first] + ":" + second.levels[pair.second]);
  }
  for (std::size_t row = 0; row < first.level_of_row.size(); ++row)
    crossed.level_of_row.push_back(codes[pair_at(row)]);
  return crossed;
}

void add_grouping(Design& design, const std::vector<Variable>& variables, const Frame& frame) {
  std::string name = variables.front().label;
  Factor factor = frame.factor(variables.front(), design.notices);
  for (const Variable& variable : std::span(variables).subspan(1)) {
    name += ":" + variable.label;
    factor = cross_factors(factor, frame.factor(variable, design.notices));
  }
  std::erase(name, '`');
  if (factor.levels.size() == 1)
    refuse("(1 | {}) has only one group in the rows used. Leave it out of the formula.", name);
  design.groupings.push_back({std::move(name), std::move(factor.levels), std::move(factor.level_of_row)});
  std::size_t groups = 0;
  for (const Grouping& each : design.groupings) groups += each.levels.size();
  if (groups > max_groups) {
    refuse("With (1 | {}) there are {} groups, and the limit is {}. Use fewer or larger groups.",
           design.groupings.back().name, groups, max_groups);
  }
}

/// Priors and samplers square these numbers.
void require_moderate(std::span<const double> values, std::string_view name) {
  constexpr double largest = 1e100;
  if (!std::ranges::all_of(values, [&](double value) { return std::abs(value) <= largest; }))
    refuse("{} has values beyond {}. Change its units.", in_quotes(name), largest);
}

void standardize_columns(Design& design, const Pace& pace) {
  for (std::size_t index = design.has_intercept ? 1 : 0; index < design.names.size(); ++index) {
    const ColumnMoments moments = column_moments(design.whole_column(index));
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
  if (!design.has_intercept) {
    design.notices.emplace_back(
        "--standardize centres every column, so with no intercept nothing carries the response's level.");
  }
}

/// A predictor called sigma becomes `sigma`; two coefficients of one name are an error.
void make_names_unique(Design& design, Family family) {
  const std::vector<std::string> parameters = entry_of(family).parameter_names();
  std::set<std::string> reserved(parameters.begin(), parameters.end());
  reserved.insert("Intercept");
  for (const Grouping& grouping : design.groupings) {
    if (!reserved.insert("sd_" + grouping.name).second) {
      refuse("Two groupings would be called {}. Take the colon out of a column's name.",
             in_quotes(grouping.name));
    }
    for (const std::string& level : grouping.levels) {
      if (!reserved.insert(fmt::format("{}[{}]", grouping.name, level)).second) {
        refuse("Two groups of (1 | {}) would be called {}. Take the colons out of its levels.", grouping.name,
               in_quotes(level));
      }
    }
  }
  std::set<std::string> taken;
  for (std::string& name : std::span(design.names).subspan(design.has_intercept ? 1 : 0)) {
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

}  // namespace

Design build_design(const Table& table, const Regression& regression, const Pace& pace) {
  const Formula formula = parse_formula(regression.formula, table);
  Design design;
  design.notices = table.notices();
  design.notices.insert(design.notices.end(), formula.notices.begin(), formula.notices.end());
  const Frame frame(table, formula, design.notices);
  design.rows = frame.rows();
  design.has_intercept = formula.has_intercept;
  fill_response(design, formula, frame, regression.family);
  require_moderate(design.response, formula.response.front().label);
  require_moderate(design.failures, formula.response.back().label);
  fill_columns(design, formula, frame, pace.part(0, 0.4));
  for (std::size_t index = 0; index < design.names.size(); ++index)
    require_moderate(design.columns[index].values(), design.names[index]);
  design.offset.resize(design.rows);
  for (const Variable& variable : formula.offsets) {
    const std::vector<double> values = frame.numbers(variable);
    require_moderate(values, variable.label);
    std::transform(values.begin(), values.end(), design.offset.begin(), design.offset.begin(), std::plus<>());
  }
  for (const std::vector<Variable>& variables : formula.groupings) add_grouping(design, variables, frame);
  if (design.names.empty() && design.groupings.empty())
    refuse("The formula has no coefficient to estimate. Add a term, or keep the intercept.");
  if (regression.standardize) standardize_columns(design, pace.part(0.4, 0.6));
  make_names_unique(design, regression.family);
  note_collinear(design, pace.part(0.6, 1));
  return design;
}

Design build_design(Table&& table, const Regression& regression) {
  const auto held = std::make_shared<const Table>(std::move(table));
  Design design = build_design(*held, regression);
  design.table = held;
  return design;
}

}  // namespace mc::detail
