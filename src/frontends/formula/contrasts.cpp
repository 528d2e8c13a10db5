// Expands terms into named columns, as R's model.matrix does.
#include "frontends/formula/columns.hpp"

#include <algorithm>
#include <map>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "data/doubts.hpp"
#include "frontends/formula/limits.hpp"

namespace mc::detail {
namespace {

/// Numbers are taken from the table as they are needed: kept here, they would be a second design.
struct Predictor {
  const Variable* variable = nullptr;
  Factor factor;
  bool has_baseline = false;

  bool is_factor() const { return !factor.levels.empty(); }
};

/// A predictor within a term.
struct Coding {
  const Predictor* predictor;
  std::size_t first_level;  ///< 1 leaves the baseline out

  std::size_t width() const {
    return predictor->is_factor() ? predictor->factor.levels.size() - first_level : 1;
  }
};

Predictor evaluate_predictor(const Variable& variable, const Frame& frame,
                             std::vector<std::string>& notices) {
  if (!is_categorical(variable)) return {&variable, {}};
  Predictor predictor{&variable, frame.factor(variable, notices)};
  const std::size_t levels = predictor.factor.levels.size();
  const std::string label = in_quotes(variable.label);
  if (levels == 1) {
    refuse("{} has only one level, {}, in the rows used. Leave it out of the formula.", label,
           in_quotes(predictor.factor.levels.front()));
  }
  const std::optional<std::string> measurements =
      variable.as_factor ? std::nullopt : describe_measurements(predictor.factor.levels, variable.label);
  const std::string aside =
      measurements ? *measurements + ". To use their values, write them as plain numbers. " : "";
  if (levels > max_factor_levels) {
    refuse("{}{} has {} levels, and the limit is {}. Leave it out, or write (1 | {}).", aside, label, levels,
           max_factor_levels, variable.label);
  }
  if (levels == frame.rows() && levels > 10 && !variable.as_factor) {
    refuse(
        "{}{} has a different text in every row, such as {}. Leave it out with '- {}', or write factor({}) "
        "to have a coefficient for each.",
        aside, label, in_quotes(predictor.factor.levels.front()), variable.label, variable.label);
  }
  if (measurements) {
    add_to(notices, "{}As text they are {} unrelated categories; if that is meant, write factor({}).", aside,
           levels, variable.label);
  }
  return predictor;
}

/// R's marginality rule: a factor drops its baseline if an earlier term spans the rest of this one.
bool margin_is_present(const std::vector<Term>& terms, std::size_t position, std::size_t variable) {
  Term rest = terms[position];
  std::erase(rest, variable);
  return rest.empty() || std::any_of(terms.data(), terms.data() + position, [&](const Term& earlier) {
           return std::includes(earlier.begin(), earlier.end(), rest.begin(), rest.end());
         });
}

/// Capped just above the limit, so that it cannot overflow.
std::size_t term_width(const std::vector<Coding>& codings) {
  std::size_t width = 1;
  for (const Coding& coding : codings) width = std::min(width * coding.width(), max_coefficients + 1);
  return width;
}

/// The first variable's levels change fastest with `index`.
std::string column_name(const std::vector<Coding>& codings, std::size_t index) {
  std::string name;
  for (const Coding& coding : codings) {
    const Predictor& predictor = *coding.predictor;
    name += (name.empty() ? "" : ":") + predictor.variable->label;
    if (predictor.is_factor()) name += predictor.factor.levels[coding.first_level + index % coding.width()];
    index /= coding.width();
  }
  return name;
}

/// The one column of a term in which a row is not 0; none for a baseline's row.
std::optional<std::size_t> column_of_row(const std::vector<Coding>& codings, std::size_t row) {
  std::size_t index = 0;
  std::size_t step = 1;
  for (const Coding& coding : codings) {
    if (!coding.predictor->is_factor()) continue;
    const auto level = static_cast<std::size_t>(coding.predictor->factor.level_of_row[row]);
    if (level < coding.first_level) return {};
    index += step * (level - coding.first_level);
    step *= coding.width();
  }
  return index;
}

void append_term(Design& design, const Frame& frame, const std::vector<Coding>& codings) {
  std::vector<double> product(design.rows, 1);
  std::string label;
  bool has_factor = false;
  for (const Coding& coding : codings) {
    label += (label.empty() ? "" : ":") + coding.predictor->variable->label;
    has_factor = has_factor || coding.predictor->is_factor();
    if (coding.predictor->is_factor()) continue;
    const std::vector<double> numbers = frame.numbers(*coding.predictor->variable);
    std::transform(product.begin(), product.end(), numbers.begin(), product.begin(), std::multiplies<>());
  }
  const std::size_t first = design.columns.size();
  for (std::size_t index = 0; index < term_width(codings); ++index) {
    design.names.push_back(column_name(codings, index));
    design.term_of_column.push_back(static_cast<int>(design.terms.size()));
    design.columns.push_back({{}, true});
  }
  design.terms.push_back(std::move(label));
  if (!has_factor) {
    design.columns.back() =
        DesignColumn::of(std::move(product), codings.front().predictor->variable->column->values);
    return;
  }
  for (std::size_t row = 0; row < design.rows; ++row) {
    const std::optional<std::size_t> index = column_of_row(codings, row);
    if (!index || product[row] == 0) continue;
    DesignColumn& column = design.columns[first + *index];
    column.rows.push_back(static_cast<int>(row));
    column.own.push_back(product[row]);
  }
}

void record_factors(Design& design, const std::map<std::size_t, Predictor>& predictors) {
  std::size_t most_levels = 0;
  for (const auto& [index, predictor] : predictors) {
    const Factor& factor = predictor.factor;
    if (predictor.has_baseline)
      design.baselines.emplace_back(predictor.variable->label, factor.levels.front());
    if (factor.levels.size() <= most_levels) continue;
    most_levels = factor.levels.size();
    design.block_of_row = factor.level_of_row;
  }
}

}  // namespace

void fill_columns(Design& design, const Formula& formula, const Frame& frame, const Pace& pace) {
  std::map<std::size_t, Predictor> predictors;
  std::vector<std::vector<Coding>> codings(formula.terms.size());
  // Without an intercept, the first factor keeps its baseline in the intercept's place.
  bool level_is_spanned = formula.has_intercept;
  std::size_t width = formula.has_intercept ? 1 : 0;
  for (std::size_t position = 0; position < formula.terms.size(); ++position) {
    for (const std::size_t variable : formula.terms[position]) {
      const auto [entry, added] = predictors.try_emplace(variable);
      if (added) {
        entry->second = evaluate_predictor(formula.variables[variable], frame, design.notices);
        if (entry->second.is_factor()) pace(0, 1, 50 * design.rows);
      }
      const bool has_margin =
          entry->second.is_factor() && margin_is_present(formula.terms, position, variable);
      const bool drops_first = has_margin && level_is_spanned;
      codings[position].push_back({&entry->second, drops_first ? 1U : 0U});
      entry->second.has_baseline = entry->second.has_baseline || drops_first;
      level_is_spanned = level_is_spanned || has_margin;
    }
    width += term_width(codings[position]);
    if (width > max_coefficients || width * design.rows > max_design_values) {
      refuse(
          "The formula makes too many columns: the limits are {} coefficients, and {} for rows times "
          "coefficients. Drop interactions, or write a factor as (1 | group).",
          max_coefficients, max_design_values);
    }
  }
  if (formula.has_intercept) {
    design.names.emplace_back("Intercept");
    design.columns.push_back({std::vector<double>(design.rows, 1)});
    design.term_of_column.push_back(-1);
  }
  for (const std::vector<Coding>& term : codings) {
    append_term(design, frame, term);
    pace(design.terms.size(), codings.size(), 4 * term.size() * design.rows);
  }
  record_factors(design, predictors);
}

}  // namespace mc::detail
