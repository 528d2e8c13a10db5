// The grammar of a formula, by recursive descent. As in R, ^ binds tightest, then :, then * and /, then + and
// -.
#include "frontends/formula/formula.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "frontends/formula/limits.hpp"
#include "frontends/formula/terms.hpp"

namespace mc::detail {
namespace {

bool uses_column(const std::vector<Variable>& variables, const Table::Column& column) {
  return std::ranges::any_of(
      variables, [&](const Variable& each) { return std::ranges::count(each.columns(), &column) > 0; });
}

/// A grouping makes a factor of whatever it is given, and the order of its variables changes no group.
bool same_grouping(const GroupTerm& left, const GroupTerm& right) {
  const auto set_of = [](const GroupTerm& grouping) {
    std::set<std::pair<const Table::Column*, std::vector<FormulaStep>>> members;
    for (const Variable& variable : grouping.factors) members.emplace(variable.column, variable.steps);
    return members;
  };
  return set_of(left) == set_of(right) && static_cast<const TermList&>(left) == right;
}

bool same_smooth(const SmoothTerm& left, const SmoothTerm& right) {
  return same_variable(left.variable, right.variable) && left.knots == right.knots;
}

template <class Item>
void drop_repeats(std::vector<Item>& items, bool (*same)(const Item&, const Item&)) {
  std::vector<Item> kept;
  for (const Item& item : items) {
    if (std::ranges::none_of(kept, [&](const Item& other) { return same(item, other); }))
      kept.push_back(item);
  }
  items = std::move(kept);
}

/// As Rdatasets, tibble and R's merge() head a column of row names.
bool is_called_row_names(std::string name) {
  std::erase_if(name, [](char letter) { return letter == '.' || letter == '_' || letter == ' '; });
  return equal_ignoring_case(name, "rownames") || equal_ignoring_case(name, "rowname");
}

class FormulaParser {
 public:
  FormulaParser(std::string_view text, const Table& table, Coder& coder)
      : tokens_(text), table_(table), coder_(coder) {}

  Formula parse(bool needs_response) {
    parse_response(tokens_, finder(!needs_response), formula_);
    Terms terms = sum(0, &formula_);
    if (tokens_.peek().kind != Token::Kind::end) tokens_.refuse(advice_on_operator());
    formula_.terms = terms.by_degree();
    std::erase_if(formula_.terms, [&](const Term& term) {
      return std::ranges::any_of(term, [&](std::size_t index) { return is_dotted_grouping(index); });
    });
    drop_repeats(formula_.offsets, same_variable);
    drop_repeats(formula_.groupings, same_grouping);
    drop_repeats(formula_.smooths, same_smooth);
    return std::move(formula_);
  }

 private:
  /// New rows need no column that the formula names only to remove it.
  ColumnFinder finder(bool may_be_absent) { return {table_, may_be_absent ? &formula_.stand_ins : nullptr}; }

  /// 0 and 1 may stand only where there is a `list` for them.
  Terms sum(std::size_t depth, TermList* list = nullptr) {
    if (depth > max_formula_depth)
      tokens_.refuse(fmt::format("Parentheses may nest at most {} deep.", max_formula_depth));
    Terms terms;
    do {
      tokens_.accept("+");
      const bool removed = tokens_.accept("-");
      if (list != nullptr && (tokens_.peek().text == "0" || tokens_.peek().text == "1") &&
          tokens_.peek().kind == Token::Kind::number) {
        list->has_intercept = (tokens_.take().text == "1") != removed;
        continue;
      }
      if (depth == 0 && !removed && special_term(terms)) {
        if (formula_.offsets.size() + formula_.groupings.size() + formula_.smooths.size() > max_special_terms)
          tokens_.refuse(
              fmt::format("There may be at most {} offsets, groupings and smooths.", max_special_terms));
        continue;
      }
      const Terms next = product(depth);
      count_terms(next.size());
      if (removed) {
        terms.remove(next);
      } else {
        terms.add(next);
      }
    } while (tokens_.peek().is("+") || tokens_.peek().is("-"));
    return terms;
  }

  /// Reads an offset, a smooth or a grouping, none of which takes part in an interaction.
  bool special_term(Terms& terms) {
    if (tokens_.accept_call("offset")) {
      formula_.offsets.push_back(plain_variable());
      tokens_.expect(")", "offset() takes one column, or a function of columns, such as I(a + b).");
    } else if (tokens_.accept_call("s")) {
      constexpr std::string_view advice = "Write s(x), or s(x, k = 20) for 3 to 100 knots.";
      SmoothTerm& smooth = formula_.smooths.emplace_back(SmoothTerm{plain_variable()});
      if (tokens_.accept(",") && (tokens_.take().text != "k" || !tokens_.accept("=") ||
                                  (smooth.knots = tokens_.take_count(100, advice)) < 3))
        tokens_.refuse(advice);
      tokens_.expect(")", advice);
      terms.add(term_of(smooth.variable));
    } else if (at_grouping()) {
      grouping();
    } else {
      return false;
    }
    return true;
  }

  Variable plain_variable() {
    Variable variable = parse_variable(tokens_, finder(!coder_.learns));
    if (variable.degree > 0) tokens_.refuse("poly() makes several columns, and cannot stand here.");
    return variable;
  }

  bool at_grouping() const {
    int depth = tokens_.peek().is("(") ? 1 : 0;
    for (std::size_t ahead = 1; depth > 0 && tokens_.peek(ahead).kind != Token::Kind::end; ++ahead) {
      const Token& token = tokens_.peek(ahead);
      if (depth == 1 && token.is("|")) return true;
      depth += static_cast<int>(token.is("(")) - static_cast<int>(token.is(")"));
    }
    return false;
  }

  /// (x | a/b) is (x | a) + (x | a:b).
  void grouping() {
    tokens_.take();
    GroupTerm own;
    own.terms = sum(1, &own).by_degree();
    if (!own.has_intercept && own.terms.empty())
      tokens_.refuse("Nothing varies by group here. Write (1 | group).");
    tokens_.expect("|", advice_on_operator());
    own.is_correlated = !tokens_.accept("|");
    if (tokens_.peek(1).is("|"))
      tokens_.refuse("Groupings cannot be linked by brms's ID between two bars. Write (1 | group).");
    do {
      do {
        if (own.factors.size() == max_term_variables)
          tokens_.refuse(fmt::format("A grouping may cross at most {} variables.", max_term_variables));
        own.factors.push_back(plain_variable());
      } while (tokens_.accept(":"));
      formula_.groupings.push_back(own);
    } while (tokens_.accept("/"));
    tokens_.expect(")", "After the bar write a, a:b, or a/b for b nested in a.");
  }

  Terms product(std::size_t depth) {
    Terms terms = interaction(depth);
    while (tokens_.peek().is("*") || tokens_.peek().is("/")) {
      const bool nests = tokens_.take().is("/");
      const Terms right = interaction(depth);
      const Terms both = interact(nests ? terms.joined() : terms, right);
      if (!nests) terms.add(right);
      terms.add(both);
    }
    return terms;
  }

  Terms interaction(std::size_t depth) {
    Terms terms = power(depth);
    while (tokens_.accept(":")) terms = interact(terms, power(depth));
    return terms;
  }

  Terms power(std::size_t depth) {
    const Terms base = operand(depth);
    Terms terms = base;
    // R takes x^2 for x, in silence.
    if (base.size() == 1 && tokens_.peek().is("^"))
      tokens_.refuse("Here ^ crosses terms, as in (a + b)^2. For a square, write I(x^2) or poly(x, 2).");
    if (!tokens_.accept("^")) return terms;
    for (int order = tokens_.take_count(max_term_variables,
                                        "After ^ comes the order of the interactions, as in (a + b)^2.");
         order > 1; --order)
      terms = interact(base, terms);
    return terms;
  }

  Terms interact(const Terms& left, const Terms& right) {
    count_terms(left.size() * right.size());
    return left.interact(right);
  }

  /// Terms that repeat add no coefficient, but they take time.
  void count_terms(std::size_t count) {
    expanded_terms_ += count;
    if (expanded_terms_ > max_expanded_terms) {
      tokens_.refuse(
          fmt::format("It multiplies out to more than {} terms, which is the limit. Drop interactions.",
                      max_expanded_terms));
    }
  }

  Terms operand(std::size_t depth) {
    if (at_grouping()) tokens_.refuse("(1 | group) is a term of its own: add it with +.");
    Terms terms;
    if (tokens_.accept("(")) {
      terms = sum(depth + 1);
      tokens_.expect(")",
                     tokens_.peek().kind == Token::Kind::end ? "A ')' is missing." : advice_on_operator());
    } else if (tokens_.accept(".")) {
      terms = other_columns();
    } else {
      terms.add(term_of(parse_variable(tokens_, finder(!coder_.learns))));
    }
    return terms;
  }

  Term term_of(const Variable& variable) {
    if (same_variable(variable, formula_.response.front())) {
      tokens_.refuse(
          fmt::format("{} is the response, so it cannot be a predictor too.", in_quotes(variable.label)));
    }
    return {*named_.insert(index_of(variable)).first};
  }

  const Terms& other_columns() {
    if (!other_columns_) {
      other_columns_.emplace();
      // The table refuses a name that two columns have.
      for (const std::string& name : coder_.names("columns of .", 0, [&] { return find_other_columns(); }))
        other_columns_->add(Term{index_of({&finder(!coder_.learns)(name), formula_name(name)})});
    }
    count_terms(other_columns_->size());
    return *other_columns_;
  }

  std::vector<std::string> find_other_columns() {
    std::vector<Variable> left = formula_.response;
    if (formula_.weights) left.push_back(*formula_.weights);
    if (formula_.censoring) left.push_back(*formula_.censoring);
    std::vector<std::string> names;
    for (const Table::Column& column : table_.columns()) {
      if (column.holds_row_names || uses_column(left, column)) continue;
      if (is_called_row_names(column.name)) {
        add_to(formula_.notices, "Column {} is taken for row names, so '.' leaves it out.",
               in_quotes(column.name));
      } else if (column.problem.empty() &&
                 std::ranges::all_of(column.values, [](double value) { return std::isnan(value); })) {
        add_to(formula_.notices, "Column {} is empty, so '.' leaves it out.", in_quotes(column.name));
      } else {
        names.push_back(column.name);
      }
    }
    return names;
  }

  std::size_t index_of(const Variable& variable) {
    const auto [entry, added] = indices_.try_emplace(variable.key(), formula_.variables.size());
    if (added) formula_.variables.push_back(variable);
    return entry->second;
  }

  /// In y ~ . + (1 | g), nobody means g to be a predictor as well.
  bool is_dotted_grouping(std::size_t index) const {
    return !named_.contains(index) && std::ranges::any_of(formula_.groupings, [&](const GroupTerm& each) {
      return uses_column(each.factors, *formula_.variables[index].column);
    });
  }

  std::string_view advice_on_operator() const {
    if (tokens_.peek().is("%")) return "For b %in% a, write a:b.";
    if (tokens_.peek().is("|")) return "A grouping needs its parentheses: (1 | group).";
    return "Join terms with +, -, :, * or /. An offset, a smooth, a grouping, 0 and 1 take only + and -. Put "
           "arithmetic in I().";
  }

  Tokens tokens_;
  const Table& table_;
  Coder& coder_;
  Formula formula_;
  std::set<std::size_t> named_;  ///< the variables that were typed, and not only implied by '.'
  std::map<decltype(Variable().key()), std::size_t> indices_;
  std::optional<Terms> other_columns_;
  std::size_t expanded_terms_ = 0;
};

}  // namespace

Formula parse_formula(std::string_view text, const Table& table, Coder& coder, bool needs_response) {
  return FormulaParser(text, table, coder).parse(needs_response);
}

}  // namespace mc::detail
