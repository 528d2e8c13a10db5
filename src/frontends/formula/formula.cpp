// The grammar of a formula, by recursive descent. As in R, : binds tighter than *, and * than + and -.
#include "frontends/formula/formula.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <tuple>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "frontends/formula/limits.hpp"
#include "frontends/formula/terms.hpp"
#include "frontends/formula/variable.hpp"

namespace mc::detail {
namespace {

bool uses_column(const std::vector<Variable>& variables, const Table::Column& column) {
  return std::ranges::any_of(variables, [&](const Variable& each) { return each.column == &column; });
}

/// A grouping makes a factor of whatever it is given, and the order of its variables changes no group.
bool same_grouping(const std::vector<Variable>& left, const std::vector<Variable>& right) {
  const auto set_of = [](const std::vector<Variable>& variables) {
    std::set<std::pair<const Table::Column*, std::vector<const Transform*>>> members;
    for (const Variable& variable : variables) members.emplace(variable.column, variable.transforms);
    return members;
  };
  return set_of(left) == set_of(right);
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
  FormulaParser(std::string_view text, const Table& table) : tokens_(text), table_(table) {}

  Formula parse() {
    parse_response(tokens_, table_, formula_);
    Terms terms = sum(0);
    if (tokens_.peek().kind != Token::Kind::end) tokens_.refuse(advice_on_operator());
    formula_.terms = terms.by_degree();
    std::erase_if(formula_.terms, [&](const Term& term) {
      return std::ranges::any_of(term, [&](std::size_t index) { return is_dotted_grouping(index); });
    });
    drop_repeats(formula_.offsets, same_variable);
    drop_repeats(formula_.groupings, same_grouping);
    return std::move(formula_);
  }

 private:
  Terms sum(std::size_t depth) {
    if (depth > max_formula_depth)
      tokens_.refuse(fmt::format("Parentheses may nest at most {} deep.", max_formula_depth));
    Terms terms;
    do {
      tokens_.accept("+");
      const bool removed = tokens_.accept("-");
      if (depth == 0 && special_term(removed)) {
        if (formula_.offsets.size() + formula_.groupings.size() > max_special_terms)
          tokens_.refuse(fmt::format("There may be at most {} offsets and groupings.", max_special_terms));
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

  /// Reads 0, 1, an offset or a grouping, none of which takes part in an interaction.
  bool special_term(bool removed) {
    const Token next = tokens_.peek();
    if (next.kind == Token::Kind::number && (next.text == "0" || next.text == "1")) {
      formula_.has_intercept = (tokens_.take().text == "1") != removed;
      return true;
    }
    if (!removed && tokens_.accept_call("offset")) {
      formula_.offsets.push_back(parse_variable(tokens_, table_));
      tokens_.expect(")", "offset() takes one column, or a function of one. Add several offsets with +.");
      return true;
    }
    if (!removed && at_grouping()) {
      grouping();
      return true;
    }
    return false;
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

  void grouping() {
    if (tokens_.peek(1).text != "1" || !tokens_.peek(2).is("|") || tokens_.peek(3).is("|")) {
      tokens_.refuse(
          "Only the intercept may vary by group, as (1 | group). For random slopes, write a model for "
          "`manychain run`.");
    }
    if (tokens_.peek(4).is("|"))
      tokens_.refuse("Groupings cannot be linked by brms's ID between two bars. Write (1 | group).");
    for (int taken = 0; taken < 3; ++taken) tokens_.take();
    std::vector<Variable>& variables = formula_.groupings.emplace_back();
    do {
      if (variables.size() == max_term_variables)
        tokens_.refuse(fmt::format("A grouping may cross at most {} variables.", max_term_variables));
      variables.push_back(parse_variable(tokens_, table_));
    } while (tokens_.accept(":"));
    tokens_.expect(")", "Write (1 | a) or (1 | a:b). For b nested in a, write (1 | a) + (1 | a:b).");
  }

  Terms product(std::size_t depth) {
    Terms terms = interaction(depth);
    while (tokens_.accept("*")) {
      const Terms right = interaction(depth);
      const Terms both = interact(terms, right);
      terms.add(right);
      terms.add(both);
    }
    return terms;
  }

  Terms interaction(std::size_t depth) {
    Terms terms = operand(depth);
    while (tokens_.accept(":")) terms = interact(terms, operand(depth));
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
      const Variable variable = parse_variable(tokens_, table_);
      if (same_variable(variable, formula_.response.front())) {
        tokens_.refuse(
            fmt::format("{} is the response, so it cannot be a predictor too.", in_quotes(variable.label)));
      }
      const std::size_t index = index_of(variable);
      named_.insert(index);
      terms.add(Term{index});
    }
    return terms;
  }

  const Terms& other_columns() {
    if (!other_columns_) other_columns_ = find_other_columns();
    count_terms(other_columns_->size());
    return *other_columns_;
  }

  Terms find_other_columns() {
    Terms terms;
    std::set<std::string_view> names;
    for (const Table::Column& column : table_.columns()) {
      if (column.holds_row_names || uses_column(formula_.response, column)) continue;
      if (is_called_row_names(column.name)) {
        add_to(formula_.notices, "Column {} is taken for row names, so '.' leaves it out.",
               in_quotes(column.name));
      } else if (column.problem.empty() &&
                 std::ranges::all_of(column.values, [](double value) { return std::isnan(value); })) {
        add_to(formula_.notices, "Column {} is empty, so '.' leaves it out.", in_quotes(column.name));
      } else {
        // The table refuses a name that two columns have.
        const Table::Column& found = names.insert(column.name).second ? column : table_.column(column.name);
        terms.add(Term{index_of({&found, formula_name(column.name), {}})});
      }
    }
    return terms;
  }

  std::size_t index_of(const Variable& variable) {
    const auto [entry, added] = indices_.try_emplace(
        {variable.column, variable.transforms, variable.as_factor}, formula_.variables.size());
    if (added) formula_.variables.push_back(variable);
    return entry->second;
  }

  /// In y ~ . + (1 | g), nobody means g to be a predictor as well.
  bool is_dotted_grouping(std::size_t index) const {
    return !named_.contains(index) &&
           std::ranges::any_of(formula_.groupings, [&](const std::vector<Variable>& each) {
             return uses_column(each, *formula_.variables[index].column);
           });
  }

  std::string_view advice_on_operator() const {
    if (tokens_.peek().is("^"))
      return "^ is not supported. Write interactions with * or :, and add a power as a column of the data.";
    if (tokens_.peek().is("/") || tokens_.peek().is("%")) {
      return "Nesting and division are not supported. Write a + a:b for a/b, and add a ratio as a column of "
             "the data.";
    }
    if (tokens_.peek().is("|")) return "A grouping needs its parentheses: (1 | group).";
    return "Join terms with +, -, : or *. An offset, a grouping, 0 and 1 take only + and -.";
  }

  Tokens tokens_;
  const Table& table_;
  Formula formula_;
  std::set<std::size_t> named_;  ///< the variables that were typed, and not only implied by '.'
  std::map<std::tuple<const Table::Column*, std::vector<const Transform*>, bool>, std::size_t> indices_;
  std::optional<Terms> other_columns_;
  std::size_t expanded_terms_ = 0;
};

}  // namespace

Formula parse_formula(std::string_view text, const Table& table) {
  return FormulaParser(text, table).parse();
}

}  // namespace mc::detail
