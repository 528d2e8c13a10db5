// Expands terms into named columns, as R's model.matrix does.
#include "formula/contrasts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include <manychain/error.hpp>

#include "data/words.hpp"
#include "formula/limits.hpp"

namespace mc::detail {
namespace {

/// Numbers are taken from the table as they are needed: kept here, they would be a second design.
struct Predictor {
  const Variable* variable = nullptr;
  Factor factor;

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
  if (!is_categorical(variable)) {
    return {&variable, {}};
  }
  Predictor predictor{&variable, frame.factor(variable, notices)};
  const std::size_t levels = predictor.factor.levels.size();
  const std::string label = in_quotes(variable.label);
  if (levels == 1) {
    throw InputError(fmt::format("{} has only one level, {}, in the rows used. Leave it out of the formula.",
                                 label, in_quotes(predictor.factor.levels.front())));
  }
  if (levels > max_factor_levels) {
    throw InputError(fmt::format("{} has {} levels, and the limit is {}. Leave it out, or write (1 | {}).",
                                 label, levels, max_factor_levels, variable.label));
  }
  if (levels == frame.rows() && levels > 10 && !variable.as_factor) {
    throw InputError(
        fmt::format("{} has a different text in every row, such as {}. Leave it out with '- {}', or "
                    "write factor({}) to have a coefficient for each.",
                    label, in_quotes(predictor.factor.levels.front()), variable.label, variable.label));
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
  for (const Coding& coding : codings) {
    width = std::min(width * coding.width(), max_coefficients + 1);
  }
  return width;
}

/// The first variable's levels change fastest with `index`.
void append_column(Design& design, const Frame& frame, const std::vector<Coding>& codings,
                   std::size_t index) {
  design.values.resize(design.values.size() + design.rows, 1);
  const std::span<double> values = std::span(design.values).last(design.rows);
  std::string name;
  for (const Coding& coding : codings) {
    const Predictor& predictor = *coding.predictor;
    const std::size_t level = coding.first_level + index % coding.width();
    index /= coding.width();
    name += name.empty() ? "" : ":";
    name += predictor.variable->label;
    if (predictor.is_factor()) {
      name += predictor.factor.levels[level];
      for (std::size_t row = 0; row < design.rows; ++row) {
        values[row] = predictor.factor.level_of_row[row] == static_cast<int>(level) ? values[row] : 0;
      }
    } else {
      const std::vector<double> numbers = frame.numbers(*predictor.variable);
      std::transform(values.begin(), values.end(), numbers.begin(), values.begin(), std::multiplies<>());
    }
  }
  design.names.push_back(std::move(name));
}

}  // namespace

void fill_columns(Design& design, const Formula& formula, const Frame& frame) {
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
      }
      const bool has_margin =
          entry->second.is_factor() && margin_is_present(formula.terms, position, variable);
      codings[position].push_back({&entry->second, has_margin && level_is_spanned ? 1U : 0U});
      level_is_spanned = level_is_spanned || has_margin;
    }
    width += term_width(codings[position]);
    if (width > max_coefficients || width * design.rows > max_design_values) {
      throw InputError(
          fmt::format("The formula makes too many columns: the limits are {} coefficients, and {} for "
                      "rows times coefficients. Drop interactions, or write a factor as (1 | group).",
                      max_coefficients, max_design_values));
    }
  }
  design.values.reserve(width * design.rows);
  if (formula.has_intercept) {
    design.names.emplace_back("Intercept");
    design.values.resize(design.rows, 1);
    design.term_of_column.push_back(-1);
  }
  for (const std::vector<Coding>& term : codings) {
    for (std::size_t index = 0; index < term_width(term); ++index) {
      append_column(design, frame, term, index);
      design.term_of_column.push_back(static_cast<int>(design.terms.size()));
    }
    std::string& label = design.terms.emplace_back();
    for (const Coding& coding : term) label += (label.empty() ? "" : ":") + coding.predictor->variable->label;
  }
}

}  // namespace mc::detail
