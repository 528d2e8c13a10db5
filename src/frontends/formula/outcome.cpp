// The response, its weights and its censoring, each checked against what the family can have.
#include "frontends/formula/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "frontends/formula/limits.hpp"

namespace mc::detail {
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
  if (frame.is_categorical(variable) && variable.steps.empty() &&
      variable.column->kind == Table::Column::Kind::logical && frame.ordered_levels(variable) == 0 &&
      !frame.coder.coding.names.contains("levels of " + variable.label)) {
    design.response = frame.numbers({variable.column, variable.label});
    add_to(design.notices, "In {}, {} is success.", in_quotes(variable.label),
           in_quotes(variable.column->levels[1]));
  } else if (frame.is_categorical(variable)) {
    const CodedFactor factor = frame.factor(variable, design.notices);
    if (factor.levels.size() != 2) {
      refuse(
          "The {} family needs a response with two levels, but {} has {}. Recode it as 0 and 1, or use "
          "--family ordinal or categorical.",
          name(family), in_quotes(variable.label), factor.levels.size());
    }
    design.response.assign(factor.level_of_row.begin(), factor.level_of_row.end());
    add_to(design.notices, "In {}, {} is success and {} is failure.", in_quotes(variable.label),
           in_quotes(factor.levels[1]), in_quotes(factor.levels[0]));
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

void fill_categories(Design& design, const Variable& variable, const Frame& frame, Family family) {
  const bool is_ordered = entry_of(family).response == FamilyEntry::ordered;
  if (frame.coder.learns) frame.is_categorical(variable);  // which refuses numbers gone wrong
  CodedFactor factor = frame.factor(variable, design.notices);
  design.response.assign(factor.level_of_row.begin(), factor.level_of_row.end());
  design.categories = std::move(factor.levels);
  if (!frame.coder.learns) return;
  const std::size_t most = is_ordered ? max_ordered_categories : max_categories;
  if (design.categories.size() < 2 || design.categories.size() > most) {
    refuse("The {} family needs from 2 to {} categories, but {} has {}. Choose another --family.",
           name(family), most, in_quotes(variable.label), design.categories.size());
  }
  if (!is_ordered) {
    design.baselines.emplace_back(variable.label, design.categories.front());
    return;
  }
  if (!design.has_intercept)
    refuse("The cut points of the ordinal family are its intercepts. Leave out the 0 or - 1.");
  if (variable.column->kind == Table::Column::Kind::text &&
      frame.ordered_levels(variable) < design.categories.size()) {
    refuse(
        "{} is text, whose order is not known. Name all of its levels from the lowest to the highest, as in "
        "--levels {}. "
        "They are: {}.",
        in_quotes(variable.label), in_quotes(variable.label + "=low,middle,high"),
        fmt::join(design.categories, ", "));
  }
  add_to(design.notices, "In {}, the order is {}.", in_quotes(variable.label),
         fmt::join(design.categories, " < "));
}

std::vector<double> read_between(const Variable& variable, const Frame& frame, double least, double most,
                                 const std::string& complaint) {
  std::vector<double> values = frame.numbers(variable);
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (!(values[row] > least && values[row] < most)) frame.refuse(variable, row, complaint);
  }
  return values;
}

void fill_censoring(Design& design, const Variable& variable, bool is_event, const Frame& frame) {
  const Table::Column& column = *variable.column;
  const bool is_text = column.kind == Table::Column::Kind::text && variable.steps.empty();
  design.censoring = is_text ? std::vector<double>(design.rows) : frame.numbers(variable);
  for (std::size_t row = 0; row < design.rows; ++row) {
    double& side = design.censoring[row];
    if (is_text) {
      const std::string& word =
          column.levels[static_cast<std::size_t>(column.values[frame.table_rows()[row]])];
      side = is_event                             ? 2
             : equal_ignoring_case(word, "left")  ? -1
             : equal_ignoring_case(word, "none")  ? 0
             : equal_ignoring_case(word, "right") ? 1
                                                  : 2;
    }
    if (side != 0 && side != 1 && (is_event || side != -1)) {
      frame.refuse(variable, row,
                   is_event ? "but an event is 1, or 0 for a censored time. For other codes, write "
                              "Surv(time, I(status == 2))."
                            : "but cens() takes left, none and right, or -1, 0 and 1.");
    }
    if (is_event) side = 1 - side;
  }
}

}  // namespace

void fill_response(Design& design, const Formula& formula, const Frame& frame, Family family) {
  const bool is_binomial = entry_of(family).response == FamilyEntry::binomial;
  const Variable& first = formula.response.front();
  if (first.degree > 0) refuse("poly() makes several columns, so it cannot be the response.");
  if (formula.weights)
    design.weights = read_between(*formula.weights, frame, -std::numeric_limits<double>::min(), 1e30,
                                  "but a weight is from 0 to 1e30.");
  if (formula.censoring) {
    if (entry_of(family).tails_in_stan.empty())
      refuse("The {} family has no censoring. Choose another --family.", name(family));
    fill_censoring(design, *formula.censoring, formula.censoring_is_event, frame);
  }
  if (formula.response.size() == 2) {
    if (!is_binomial)
      refuse("cbind(successes, failures) needs --family logistic or probit, not {}.", name(family));
    fill_binomial(design, formula, frame, family);
  } else if (is_binomial) {
    fill_binary(design, first, frame, family);
  } else if (entry_of(family).has_categories()) {
    fill_categories(design, first, frame, family);
  } else if (frame.is_categorical(first) && !first.is_comparison() &&
             first.column->kind != Table::Column::Kind::logical) {
    frame.refuse(
        first, 0,
        fmt::format(
            "but the {} family needs numbers, not categories. Use --family logistic, ordinal or categorical.",
            name(family)));
  } else if (entry_of(family).response == FamilyEntry::count) {
    design.response = read_counts(first, frame, family);
  } else if (entry_of(family).response != FamilyEntry::real) {
    const bool is_share = entry_of(family).response == FamilyEntry::share;
    design.response = read_between(
        first, frame, 0, is_share ? 1 : HUGE_VAL,
        fmt::format("but the {} family needs numbers {}. Choose another --family, or correct it.",
                    name(family), is_share ? "strictly between 0 and 1" : "above 0"));
  } else {
    design.response = frame.numbers(first);
  }
}

}  // namespace mc::detail
