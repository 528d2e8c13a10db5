// The names of the families, and the checks on their responses.
#include "frontends/formula/columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "options/values.hpp"

namespace mc {

std::string_view name(Family family) { return detail::entry_of(family).name; }

namespace detail {
namespace {

std::vector<double> read_counts(const Variable& variable, const Frame& frame, Family family) {
  std::vector<double> counts = frame.numbers(variable);
  for (std::size_t row = 0; row < counts.size(); ++row) {
    if (counts[row] < 0 || counts[row] != std::floor(counts[row])) {
      frame.refuse(
          variable, row,
          fmt::format("but the {} family needs {} to be a count: a whole number that is not negative.",
                      name(family), variable.label));
    }
  }
  return counts;
}

void fill_binomial(Design& design, const Formula& formula, const Frame& frame, Family family) {
  design.response = read_counts(formula.response[0], frame, family);
  design.failures = read_counts(formula.response[1], frame, family);
  for (std::size_t row = 0; formula.second_is_trials && row < design.rows; ++row) {
    if (design.response[row] > design.failures[row]) {
      frame.refuse(formula.response[0], row,
                   fmt::format("which is more than its {} trials.", design.failures[row]));
    }
    design.failures[row] -= design.response[row];
  }
}

void fill_binary(Design& design, const Variable& variable, const Frame& frame, Family family) {
  if (is_categorical(variable) && variable.column->kind != Table::Column::Kind::logical) {
    const Factor factor = frame.factor(variable, design.notices);
    if (factor.levels.size() != 2) {
      refuse("The {} family needs a response with two levels, but {} has {}. Recode it as 0 and 1.",
             name(family), in_quotes(variable.label), factor.levels.size());
    }
    design.response.assign(factor.level_of_row.begin(), factor.level_of_row.end());
    add_to(design.notices, "In {}, {} is success and {} is failure.", in_quotes(variable.label),
           in_quotes(factor.levels[1]), in_quotes(factor.levels[0]));
  } else if (is_categorical(variable)) {
    design.response = frame.numbers({variable.column, variable.label, variable.transforms});
    add_to(design.notices, "In {}, {} is success.", in_quotes(variable.label),
           in_quotes(variable.column->levels[1]));
  } else {
    design.response = frame.numbers(variable);
  }
  for (std::size_t row = 0; row < design.rows; ++row) {
    if (design.response[row] != 0 && design.response[row] != 1) {
      frame.refuse(variable, row,
                   fmt::format("but the {} family needs 0 or 1. Write cbind(successes, failures) for counts, "
                               "or factor({}) for two other codes.",
                               name(family), variable.label));
    }
    design.failures.push_back(1 - design.response[row]);
  }
}

}  // namespace

void fill_response(Design& design, const Formula& formula, const Frame& frame, Family family) {
  const bool is_binomial = entry_of(family).response == FamilyEntry::binomial;
  const Variable& first = formula.response.front();
  if (formula.response.size() == 2) {
    if (!is_binomial)
      refuse("cbind(successes, failures) needs --family logistic or probit, not {}.", name(family));
    fill_binomial(design, formula, frame, family);
  } else if (is_binomial) {
    fill_binary(design, first, frame, family);
  } else if (is_categorical(first) && first.column->kind != Table::Column::Kind::logical) {
    frame.refuse(
        first, 0,
        fmt::format(
            "but the {} family needs numbers, not categories. For two categories, use --family logistic.",
            name(family)));
  } else if (entry_of(family).response == FamilyEntry::count) {
    design.response = read_counts(first, frame, family);
  } else {
    design.response = frame.numbers(first);
  }
}

const FamilyEntry& entry_of(Family family) {
  const auto* const found = std::ranges::find(family_table, family, &FamilyEntry::family);
  if (found == std::end(family_table)) refuse("The family is none of the values of mc::Family.");
  return *found;
}

std::vector<Family> all_families() {
  std::vector<Family> all(std::size(family_table));
  std::ranges::transform(family_table, all.begin(), &FamilyEntry::family);
  return all;
}

Family parse_family(std::string_view word) {
  if (word != "binomial" && word != "bernoulli") return parse_choice("--family", word, all_families());
  refuse("--family must be {}, not '{}'; that family is logistic here", listed(all_families()), word);
}

}  // namespace detail
}  // namespace mc
