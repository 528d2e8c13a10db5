// Statements, and the blocks of a program.
#include <algorithm>

#include "base/words.hpp"
#include "frontends/stan/syntax/parser.hpp"

namespace mc::detail::stan {
namespace {

struct Compound {
  std::string_view symbol, function;
};
constexpr Compound assignments[] = {
    {"=", ""},          {"+=", "add"},           {"-=", "subtract"},   {"*=", "multiply"},
    {"/=", "divide__"}, {".*=", "elt_multiply"}, {"./=", "elt_divide"}};

}  // namespace

void Parser::fail_expecting(std::string_view wanted) const {
  fail_at(peek().place, "expected {}, but found {}.", wanted,
          peek().kind == Token::end ? "the end of the file" : in_quotes(peek().text));
}

void Parser::expect(std::string_view text) {
  if (!accept(text)) fail_expecting(in_quotes(text));
}

void Parser::program() {
  if (is_library_) {
    while (peek().kind != Token::end) tree_.functions.push_back(function());
    return;
  }
  for (std::size_t index = 0; index < section_names.size(); ++index) {
    const std::string_view name = section_names.at(index);
    const std::size_t space = name.find(' ');
    if (!is(name.substr(0, space)) || (space != std::string_view::npos && !is(name.substr(space + 1), 1)))
      continue;
    next_ += space == std::string_view::npos ? 1 : 2;
    expect("{");
    const auto section = static_cast<Section>(index);
    if (section != Section::functions) tree_[section] = statements(section);
    while (section == Section::functions && !accept("}")) tree_.functions.push_back(function());
  }
  if (peek().kind == Token::end) return;
  fail_expecting(
      "a block, in the order functions, data, transformed data, parameters, transformed parameters, model, "
      "generated quantities");
}

std::vector<Statement> Parser::statements(std::optional<Section> section) {
  std::vector<Statement> list;
  while (!accept("}")) {
    if (is_at_declaration()) {
      declarations(list, section);
    } else if ((section == Section::data || section == Section::parameters) && !is(";")) {
      fail_expecting("a declaration or '}'");
    } else {
      list.push_back(statement());
    }
  }
  return list;
}

Statement Parser::statement() {
  const Nested nested(*this);
  Statement made{.place = peek().place};
  if (accept(";")) return made;
  if (is_at_declaration()) {
    declarations(made.body, {});
    return made;
  }
  if (accept("profile")) {
    expect("(");
    if (peek().kind != Token::string) fail_expecting("a name in quotes");
    made.name = take().text;
    expect(")");
    if (!is("{")) fail_expecting("'{'");
  }
  if (accept("{")) {
    made.body = statements();
    return made;
  }
  if (is("for")) return loop();
  if (is("if") || is("while")) {
    made.kind = take().text == "if" ? Statement::if_ : Statement::while_;
    expect("(");
    made.expressions.push_back(expression());
    expect(")");
    made.body.push_back(statement());
    if (made.kind == Statement::if_ && accept("else")) made.body.push_back(statement());
    return made;
  }
  if (is("print")) return printing(Statement::print);
  if (is("reject")) return printing(Statement::reject);
  if (is("fatal_error")) return printing(Statement::fatal_error);
  if (is("break") || is("continue")) {
    made.kind = take().text == "break" ? Statement::break_ : Statement::continue_;
  } else if (accept("return")) {
    made.kind = Statement::return_;
    if (!is(";")) made.expressions.push_back(expression());
  } else if ((is("target") || is("jacobian")) && !is("(", 1)) {
    made.kind = take().text == "target" ? Statement::target : Statement::jacobian;
    expect("+=");
    made.expressions.push_back(expression());
  } else {
    made = after_expression();
  }
  expect(";");
  return made;
}

Statement Parser::loop() {
  Statement made{.kind = Statement::for_, .place = take().place};
  expect("(");
  made.name = new_name();
  expect("in");
  made.expressions.push_back(expression());
  if (accept(":")) made.expressions.push_back(expression());
  expect(")");
  made.body.push_back(statement());
  return made;
}

Statement Parser::printing(Statement::Kind kind) {
  Statement made{.kind = kind, .place = take().place};
  expect("(");
  do {
    if (peek().kind == Token::string) {
      const Token& token = take();
      made.expressions.push_back(
          {Expression::string, token.place, std::string(token.text.substr(1, token.text.size() - 2))});
    } else {
      made.expressions.push_back(expression());
    }
  } while (accept(","));
  expect(")");
  expect(";");
  return made;
}

void add_assigned(const Expression& left, std::set<std::string>& names) {
  if (left.kind == Expression::tuple) {
    for (const Expression& part : left.operands) add_assigned(part, names);
    return;
  }
  if (left.root().kind != Expression::variable)
    fail_at(left.place, "only a variable, or a part of one, can be assigned to.");
  names.insert(left.root().name);
}

Statement Parser::after_expression() {
  Statement made{.kind = Statement::call, .place = peek().place};
  Expression first = expression();
  if (is("~")) return tilde(std::move(first));
  const auto* found = std::ranges::find(assignments, peek().text, &Compound::symbol);
  if (found == std::end(assignments)) {
    if (first.kind != Expression::call || !first.symbol.empty()) fail_expecting("'=', '~' or an operator");
    made.expressions.push_back(std::move(first));
    return made;
  }
  add_assigned(first, *assigned_);
  made.kind = Statement::assignment;
  made.name = take().text;
  made.operation = found->function;
  made.expressions.push_back(std::move(first));
  made.expressions.push_back(expression());
  return made;
}

Statement Parser::tilde(Expression variate) {
  Statement made{.kind = Statement::tilde, .place = take().place};
  if (peek().kind != Token::word) fail_expecting("the name of a distribution");
  made.expressions.resize(3);
  Expression& density = made.expressions.front() = {Expression::call, peek().place, std::string(take().text)};
  expect("(");
  density.operands = list_until(")", true);
  density.operands.insert(density.operands.begin(), std::move(variate));
  if (!accept("T")) return made;
  expect("[");
  if (!is(",")) made.expressions[1] = expression();
  expect(",");
  if (!is("]")) made.expressions[2] = expression();
  expect("]");
  return made;
}

std::unique_ptr<Tree> parse(SourceFile file, bool is_library) {
  auto tree = std::make_unique<Tree>();
  tree->sources.push_back(std::move(file));
  Parser(*tree, is_library).program();
  return tree;
}

}  // namespace mc::detail::stan
