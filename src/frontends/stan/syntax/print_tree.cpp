// The tree as text: a statement a line, and each expression in prefix form with its type.
#include "frontends/stan/syntax/tree.hpp"

namespace mc::detail::stan {
namespace {

std::string text_of(const Expression& expression) {
  constexpr const char* kinds[] = {"_",     "",      "",      "",    "",      "",      "if",
                                   "index", "range", "array", "row", "tuple", "member"};
  std::string text = kinds[expression.kind] + expression.name;
  if (expression.kind == Expression::integer || expression.kind == Expression::real)
    text = fmt::format("{}", expression.number);
  if (expression.kind == Expression::member) text += fmt::format(".{}", expression.number);
  if (expression.kind == Expression::string) text = '"' + text + '"';
  if (expression.kind >= Expression::call) {
    for (const Expression& operand : expression.operands) text += ' ' + text_of(operand);
    text = '(' + text + ')';
  }
  return expression.type.base == Base::none ? text : fmt::format("{}:<{}>", text, expression.type.text());
}

std::string text_of(const Declaration& declared) {
  std::string text = fmt::format(" {} {}", declared.word->word, declared.name);
  for (const auto* sizes : {&declared.array_sizes, &declared.sizes}) {
    for (const Expression& size : *sizes) text += fmt::format("[{}]", text_of(size));
  }
  for (const auto& [label, given] : {std::pair("lower", &declared.lower),
                                     {"upper", &declared.upper},
                                     {"offset", &declared.offset},
                                     {"multiplier", &declared.multiplier},
                                     {"value", &declared.value}}) {
    if (*given) text += fmt::format(" {}={}", label, text_of(*given));
  }
  return text;
}

void add_lines(const Statement& statement, std::size_t depth, std::string& text) {
  constexpr const char* kinds[] = {"block",    "declare", "assign", "tilde",       "target", "jacobian",
                                   "call",     "print",   "reject", "fatal_error", "return", "break",
                                   "continue", "if",      "while",  "for",         "tuple"};
  text += std::string(2 * depth, ' ') + kinds[statement.kind] + (statement.name.empty() ? "" : " ") +
          statement.name;
  if (statement.declared) text += text_of(*statement.declared);
  for (const Expression& expression : statement.expressions) text += ' ' + text_of(expression);
  text += '\n';
  for (const Statement& inner : statement.body) add_lines(inner, depth + 1, text);
}

}  // namespace

std::string text_of(const Tree& tree) {
  std::string text;
  for (const Function& function : tree.functions) {
    text += fmt::format("function {} {}", function.result.text(), function.name);
    for (const Argument& argument : function.arguments)
      text += fmt::format(" {}:<{}>", argument.name, argument.type.text());
    text += '\n';
    if (function.body) add_lines(*function.body, 1, text);
  }
  for (std::size_t index = 0; index < section_names.size(); ++index) {
    if (!tree.sections.at(index).empty()) text.append(section_names.at(index)) += '\n';
    for (const Statement& statement : tree.sections.at(index)) add_lines(statement, 1, text);
  }
  return text;
}

}  // namespace mc::detail::stan
