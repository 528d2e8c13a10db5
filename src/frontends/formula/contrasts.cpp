// Expands terms into named columns, as R's model.matrix does.
#include "frontends/formula/columns.hpp"

#include <algorithm>
#include <map>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "data/doubts.hpp"
#include "frontends/formula/bases.hpp"
#include "frontends/formula/limits.hpp"

namespace mc::detail {
namespace {

/// Numbers are taken from the table as they are needed: kept here, they would be a second design.
struct Predictor {
  const Variable* variable = nullptr;
  CodedFactor factor;
  bool has_baseline = false;
  Basis basis{};  ///< of poly()

  bool is_factor() const { return !factor.levels.empty(); }
};

/// A predictor within a term.
struct Contrast {
  const Predictor* predictor;
  std::size_t first_level;  ///< 1 leaves the baseline out

  std::size_t width() const {
    return predictor->is_factor() ? predictor->factor.levels.size() - first_level
                                  : std::max<std::size_t>(predictor->basis.size(), 1);
  }
};

Predictor evaluate_predictor(const Variable& variable, const Frame& frame,
                             std::vector<std::string>& notices) {
  if (variable.degree > 0) return {&variable, {}, false, polynomial_basis(variable, frame)};
  if (!frame.is_categorical(variable)) return {&variable, {}};
  Predictor predictor{&variable, frame.factor(variable, notices)};
  if (!frame.coder.learns) return predictor;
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
std::size_t term_width(const std::vector<Contrast>& contrasts) {
  std::size_t width = 1;
  for (const Contrast& contrast : contrasts) width = std::min(width * contrast.width(), max_coefficients + 1);
  return width;
}

/// The first variable's levels change fastest with `index`.
std::string column_name(const std::vector<Contrast>& contrasts, std::size_t index) {
  std::string name;
  for (const Contrast& contrast : contrasts) {
    const Predictor& predictor = *contrast.predictor;
    name += (name.empty() ? "" : ":") + predictor.variable->label;
    if (predictor.is_factor())
      name += predictor.factor.levels[contrast.first_level + index % contrast.width()];
    if (predictor.basis.size() > 1) name += std::to_string(1 + index % contrast.width());
    index /= contrast.width();
  }
  return name;
}

/// Calls use(column, value) for those of a term's columns in which a row is not 0, from one contrast on.
template <class Use>
void for_columns_of_row(std::span<const Contrast> contrasts, std::size_t row, std::size_t index,
                        std::size_t step, double value, const Use& use) {
  if (contrasts.empty()) return use(index, value);
  const Contrast& contrast = contrasts.front();
  const Predictor& predictor = *contrast.predictor;
  const auto go_on = [&](std::size_t own, double factor) {
    for_columns_of_row(contrasts.subspan(1), row, index + step * own, step * contrast.width(), value * factor,
                       use);
  };
  if (predictor.is_factor()) {
    const auto level = static_cast<std::size_t>(predictor.factor.level_of_row[row]);
    if (level >= contrast.first_level) go_on(level - contrast.first_level, 1);
  } else {
    for (std::size_t own = 0; own < contrast.width(); ++own)
      go_on(own, predictor.basis.empty() ? 1 : predictor.basis[own][row]);
  }
}

void append_term(Design& design, const Frame& frame, const std::vector<Contrast>& contrasts) {
  std::vector<double> product(design.rows, 1);
  std::string label;
  bool is_one_product = true;
  for (const Contrast& contrast : contrasts) {
    label += (label.empty() ? "" : ":") + contrast.predictor->variable->label;
    const bool is_plain = !contrast.predictor->is_factor() && contrast.predictor->basis.empty();
    is_one_product = is_one_product && is_plain;
    if (!is_plain) continue;
    const std::vector<double> numbers = frame.numbers(*contrast.predictor->variable);
    std::transform(product.begin(), product.end(), numbers.begin(), product.begin(), std::multiplies<>());
  }
  const std::size_t first = design.columns.size();
  for (std::size_t index = 0; index < term_width(contrasts); ++index) {
    design.names.push_back(column_name(contrasts, index));
    design.term_of_column.push_back(static_cast<int>(design.terms.size()));
    design.columns.push_back({{}, true});
  }
  design.terms.push_back(std::move(label));
  if (is_one_product) {
    design.columns.back() =
        DesignColumn::of(std::move(product), contrasts.front().predictor->variable->column->values);
    return;
  }
  for (std::size_t row = 0; row < design.rows; ++row) {
    for_columns_of_row(contrasts, row, 0, 1, product[row], [&](std::size_t index, double value) {
      if (value == 0) return;
      design.columns[first + index].rows.push_back(static_cast<int>(row));
      design.columns[first + index].own.push_back(value);
    });
  }
  if (std::ranges::any_of(contrasts, [](const Contrast& each) { return each.predictor->is_factor(); }))
    return;
  for (std::size_t index = first; index < design.columns.size(); ++index)
    design.columns[index] = DesignColumn::of(design.whole_column(index), {});
}

void record_factors(Design& design, const std::map<std::size_t, Predictor>& predictors) {
  std::size_t most_levels = 0;
  for (const auto& [index, predictor] : predictors) {
    const CodedFactor& factor = predictor.factor;
    if (predictor.has_baseline)
      design.baselines.emplace_back(predictor.variable->label, factor.levels.front());
    if (factor.levels.size() <= most_levels) continue;
    most_levels = factor.levels.size();
    design.block_of_row = factor.level_of_row;
  }
}

}  // namespace

void fill_columns(Design& design, const Formula& formula, const TermList& list, const Frame& frame,
                  const Pace& pace) {
  std::map<std::size_t, Predictor> predictors;
  std::vector<std::vector<Contrast>> contrasts(list.terms.size());
  // Without an intercept, the first factor keeps its baseline in the intercept's place.
  bool level_is_spanned = list.has_intercept;
  std::size_t width = list.has_intercept ? 1 : 0;
  for (std::size_t position = 0; position < list.terms.size(); ++position) {
    for (const std::size_t variable : list.terms[position]) {
      const auto [entry, added] = predictors.try_emplace(variable);
      if (added) {
        entry->second = evaluate_predictor(formula.variables[variable], frame, design.notices);
        if (entry->second.is_factor()) pace(0, 1, 50 * design.rows);
      }
      const bool has_margin = entry->second.is_factor() && margin_is_present(list.terms, position, variable);
      const bool drops_first = has_margin && level_is_spanned;
      contrasts[position].push_back({&entry->second, drops_first ? 1U : 0U});
      entry->second.has_baseline = entry->second.has_baseline || drops_first;
      level_is_spanned = level_is_spanned || has_margin;
    }
    width += term_width(contrasts[position]);
    if (width > max_coefficients || width * design.rows > max_design_values) {
      refuse(
          "The formula makes too many columns: the limits are {} coefficients, and {} for rows times "
          "coefficients. Drop interactions, or write a factor as (1 | group).",
          max_coefficients, max_design_values);
    }
  }
  if (list.has_intercept) {
    design.names.emplace_back("Intercept");
    design.columns.push_back({std::vector<double>(design.rows, 1)});
    design.term_of_column.push_back(-1);
  }
  for (const std::vector<Contrast>& term : contrasts) {
    append_term(design, frame, term);
    pace(design.terms.size(), contrasts.size(), 4 * term.size() * design.rows);
  }
  record_factors(design, predictors);
}

}  // namespace mc::detail
