// A formula in R's notation, with its names found in a table and its terms expanded.
#pragma once

#include <optional>

#include "frontends/formula/coding.hpp"
#include "frontends/formula/variable.hpp"

namespace mc::detail {

/// Indices into Formula::variables, ascending. More than one is an interaction.
using Term = std::vector<std::size_t>;

struct TermList {
  bool has_intercept = true;
  std::vector<Term> terms{};  ///< in R's order: main effects, then pairs, and so on

  bool operator==(const TermList&) const = default;
};

/// (x | a:b)
struct GroupTerm : TermList {
  std::vector<Variable> factors{};
  bool is_correlated = true;
};

/// s(x). Its straight line is the term x.
struct SmoothTerm {
  Variable variable;
  int knots = 10;
};

struct Formula : TermList {
  std::vector<Variable> response;  ///< one, or successes and then failures or trials
  bool second_is_trials = false;
  std::optional<Variable> weights, censoring;
  bool censoring_is_event = false;  ///< Surv(time, event)

  std::vector<Variable> variables;  ///< in order of appearance; some may be in no term
  std::vector<Variable> offsets;
  std::vector<GroupTerm> groupings;
  std::vector<SmoothTerm> smooths;
  std::vector<std::string> notices;
  StandIns stand_ins;
};

/// The result points into `table`. Without `needs_response`, the table may lack the left side's columns.
Formula parse_formula(std::string_view text, const Table& table, Coder& coder, bool needs_response);

/// Reads the tokens up to and with the ~.
void parse_response(Tokens& tokens, const ColumnFinder& find, Formula& formula);

}  // namespace mc::detail
