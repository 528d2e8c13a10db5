// The formula is read once more, so that no design need be held through the run.
#include "frontends/formula/keep.hpp"

#include <fmt/format.h>

#include "frontends/formula/families.hpp"
#include "frontends/formula/frame.hpp"

namespace mc::detail {

Inputs keep_regression(const Table& table, const Regression& regression, const Coding& coding,
                       std::size_t most_values) {
  constexpr std::size_t rows_of_a_sample = 1000;
  Coder coder(coding);
  const Formula formula = parse_formula(regression.formula, table, coder, true);
  const std::set used = used_columns(formula);
  std::vector<std::string> notices;
  std::vector<std::size_t> rows = Frame(table, used, coder, {}, notices).table_rows();
  Inputs inputs{Kept(), rows.size() * used.size() <= most_values || rows.size() <= rows_of_a_sample, "",
                coding};
  if (!inputs.is_whole) {
    for (std::size_t k = 0; k < rows_of_a_sample; ++k) rows[k] = rows[k * rows.size() / rows_of_a_sample];
    rows.resize(rows_of_a_sample);
  }
  std::vector<Variable> all = formula.variables;
  all.push_back(formula.response.front());
  for (const GroupTerm& grouping : formula.groupings)
    all.insert(all.end(), grouping.factors.begin(), grouping.factors.end());
  std::set<const Table::Column*> factors;
  for (const Variable& variable : all) {
    if (variable.steps.empty() && coding.names.contains("levels of " + variable.label))
      factors.insert(variable.column);
  }
  for (const Table::Column* column : used) inputs.data->add(*column, rows, factors.contains(column));
  for (const std::size_t row : rows) inputs.rows.push_back(static_cast<double>(row + 1));
  return inputs;
}

Run::Texts regression_texts(const Table& table, const Regression& regression, const Design& design) {
  Run::Texts texts{{"formula", regression.formula},
                   {"family", std::string(name(regression.family))},
                   {"data", table.source()},
                   {"rows", std::to_string(design.rows)}};
  std::vector<std::string> baselines;
  baselines.reserve(design.baselines.size());
  for (const auto& [factor, level] : design.baselines)
    baselines.push_back(fmt::format("{} = {}", factor, level));
  if (!baselines.empty()) texts.emplace_back("baseline", fmt::to_string(fmt::join(baselines, ", ")));
  if (regression.standardize) texts.emplace_back("predictors", "standardized");
  return texts;
}

std::optional<Regression> regression_of(const Run& run) {
  const std::string formula = model_text(run, "formula");
  if (formula.empty()) return std::nullopt;
  return Regression{
      formula, parse_family(model_text(run, "family")), {}, model_text(run, "predictors") == "standardized"};
}

}  // namespace mc::detail
