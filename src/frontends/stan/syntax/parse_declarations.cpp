// Types, and the declarations of variables and of functions.
#include <algorithm>
#include <deque>
#include <mutex>

#include "base/words.hpp"
#include "frontends/stan/syntax/parser.hpp"

namespace mc::detail::stan {
namespace {

constexpr TypeWord type_words[] = {
    {"int", Base::integer},
    {"real", Base::real},
    {"vector", Base::vector, 1, 1},
    {"row_vector", Base::row_vector, 1, 1},
    {"matrix", Base::matrix, 2, 2},
    {"ordered", Base::vector, 1, 1, "ordered"},
    {"positive_ordered", Base::vector, 1, 1, "positive_ordered"},
    {"simplex", Base::vector, 1, 1, "simplex"},
    {"unit_vector", Base::vector, 1, 1, "unit_vector"},
    {"sum_to_zero_vector", Base::vector, 1, 1, "sum_to_zero"},
    {"sum_to_zero_matrix", Base::matrix, 2, 2, "sum_to_zero"},
    {"cholesky_factor_corr", Base::matrix, 1, 1, "cholesky_factor_corr"},
    {"cholesky_factor_cov", Base::matrix, 1, 2, "cholesky_factor_cov"},
    {"corr_matrix", Base::matrix, 1, 1, "corr_matrix"},
    {"cov_matrix", Base::matrix, 1, 1, "cov_matrix"},
    {"column_stochastic_matrix", Base::matrix, 2, 2, "stochastic_column"},
    {"row_stochastic_matrix", Base::matrix, 2, 2, "stochastic_row"},
};

constexpr TypeWord library_words[] = {
    {"function", Base::function}, {"ints", Base::ints}, {"reals", Base::reals},
    {"vec", Base::vec},           {"vecs", Base::vecs}, {"line", Base::line},
    {"bulk", Base::bulk},         {"any", Base::any},   {"same", Base::same}};

constexpr std::string_view refused_types[] = {"complex", "complex_vector", "complex_row_vector",
                                              "complex_matrix"};

constexpr std::string_view keywords[] = {
    "array",  "auto",        "break",      "continue",  "data",       "else",   "export",  "extern",
    "false",  "fatal_error", "for",        "functions", "generated",  "if",     "in",      "jacobian",
    "lower",  "model",       "multiplier", "offset",    "parameters", "print",  "profile", "quantities",
    "reject", "repeat",      "return",     "static",    "struct",     "target", "then",    "transformed",
    "true",   "tuple",       "typedef",    "until",     "upper",      "var",    "void",    "while"};

template <class Range>
bool is_among(const Range& words, std::string_view word) {
  return std::ranges::find(words, word) != std::end(words);
}

const TypeWord* type_word(const Token& token, bool is_library) {
  if (is_among(refused_types, token.text)) fail_at(token.place, "complex numbers are not supported.");
  if (const auto* found = std::ranges::find(type_words, token.text, &TypeWord::word);
      found != std::end(type_words))
    return found;
  const auto* found = std::ranges::find(library_words, token.text, &TypeWord::word);
  return is_library && found != std::end(library_words) ? found : nullptr;
}

}  // namespace

bool is_reserved(std::string_view word) {
  return is_among(keywords, word) || is_among(refused_types, word) ||
         std::ranges::find(type_words, word, &TypeWord::word) != std::end(type_words);
}

Type Type::tuple_of(const std::vector<Type>& parts) {
  static std::mutex turn;
  static std::deque<std::vector<Type>> known;
  const std::lock_guard lock(turn);
  const auto found = std::ranges::find(known, parts);
  return {Base::tuple, 0, found == known.end() ? &known.emplace_back(parts) : &*found};
}

std::string Type::text() const {
  const auto word_in = [&](const auto& words) {
    const auto* found = std::ranges::find(words, base, &TypeWord::base);
    return found == std::end(words) ? "" : std::string(found->word);
  };
  std::string own = base == Base::none ? "void" : word_in(type_words) + word_in(library_words);
  if (parts != nullptr) {
    for (const Type& part : *parts) own += (own.empty() ? "tuple(" : ", ") + part.text();
    own += ')';
  }
  return arrays == 0 ? own : fmt::format("array[{}] {}", std::string(arrays - 1, ','), own);
}

std::string Parser::new_name() {
  const Token& token = peek();
  if (token.kind != Token::word) fail_expecting("a name");
  if (is_reserved(token.text))
    fail_at(token.place, "{} is a reserved word. Choose another name.", in_quotes(token.text));
  if (!is_library_ && token.text.ends_with("__"))
    fail_at(token.place, "a name may not end in two underscores.");
  return std::string(take().text);
}

bool Parser::is_at_declaration() const {
  return is("array") || is("tuple") || type_word(peek(), is_library_) != nullptr;
}

void Parser::bounds(Declaration& declared) {
  const bool is_affine = is("offset") || is("multiplier");
  if (is_affine && declared.type.base == Base::integer) fail_expecting("lower or upper");
  do {
    Expression* const given = is_affine ? (is("offset")       ? &declared.offset
                                           : is("multiplier") ? &declared.multiplier
                                                              : nullptr)
                                        : (is("lower")   ? &declared.lower
                                           : is("upper") ? &declared.upper
                                                         : nullptr);
    if (given == nullptr || *given)
      fail_expecting(is_affine ? "offset or multiplier, once each" : "lower or upper, once each");
    take();
    expect("=");
    *given = bound();
  } while (accept(","));
  expect(">");
}

Type Parser::tuple_type(const std::function<Type()>& part) {
  const Nested nested(*this);
  expect("(");
  std::vector<Type> parts{part()};
  expect(",");
  for (bool is_more = !is(")"); is_more; is_more = accept(",")) parts.push_back(part());
  expect(")");
  return Type::tuple_of(parts);
}

Type Parser::sized_type(std::vector<Declaration>& into, Declaration declared,
                        std::optional<Section> section) {
  int arrays = 0;
  if (accept("array")) {
    expect("[");
    for (Expression& size : list_until("]", false)) {
      declared.array_sizes.push_back(std::move(size));
      ++arrays;
    }
  }
  if (accept("tuple")) {
    int number = 0;
    const auto part = [&] {
      Declaration own = declared;
      own.name += fmt::format(".{}", ++number);
      return sized_type(into, std::move(own), section);
    };
    return tuple_type(part).with_arrays(arrays);
  }
  const Place type_place = peek().place;
  const TypeWord* const word = declared.word = type_word(peek(), is_library_);
  if (word == nullptr) fail_expecting("a type, such as real or vector");
  take();
  declared.type = {word->base, static_cast<int>(declared.array_sizes.size())};
  if ((is("<") || !word->transform.empty()) && section.value_or(Section::model) == Section::model)
    fail_at(type_place, "a local variable cannot have a constraint.");
  if (word->transform.empty() && accept("<")) bounds(declared);
  if (word->most_sizes > 0) {
    expect("[");
    declared.sizes = list_until("]", false);
    if (std::ssize(declared.sizes) < word->least_sizes || std::ssize(declared.sizes) > word->most_sizes)
      fail_at(type_place, "{} takes {}.", word->word, word->least_sizes == 1 ? "one size" : "two sizes");
    declared.sizes.resize(declared.type.own_rank(), Expression(declared.sizes.front()));
  }
  into.push_back(std::move(declared));
  return {word->base, arrays};
}

void Parser::declarations(std::vector<Statement>& into, std::optional<Section> section) {
  std::vector<Declaration> parts;
  const Type type = sized_type(parts, {}, section);
  do {
    const Place place = peek().place;
    const std::string name = new_name();
    if (is("[")) fail_at(peek().place, "an array's sizes now come first, as in `array[N] real {}`.", name);
    if (is("=") && (section == Section::data || section == Section::parameters))
      fail_at(peek().place, "a variable of this block cannot be given a value here.");
    const Expression value = accept("=") ? expression() : Expression();
    for (Declaration declared : parts) {
      declared.name.insert(0, name);
      if (type.base != Base::tuple) declared.value = value;
      into.push_back({.kind = Statement::declaration,
                      .place = place,
                      .declared = std::make_shared<Declaration>(std::move(declared))});
    }
    if (type.base != Base::tuple) continue;
    const Expression variable{.kind = Expression::variable, .place = place, .name = name, .type = type};
    into.push_back({Statement::tuple, place, name, {variable, value}});
  } while (accept(","));
  expect(";");
}

Type Parser::unsized_type() {
  Type type;
  if (accept("array")) {
    expect("[");
    do {
      ++type.arrays;
    } while (accept(","));
    expect("]");
  }
  if (accept("tuple")) return tuple_type([&] { return unsized_type(); }).with_arrays(type.arrays);
  const TypeWord* const word = type_word(peek(), is_library_);
  if (word == nullptr || !word->transform.empty())
    fail_expecting("int, real, vector, row_vector, matrix, tuple or array");
  take();
  type.base = word->base;
  return type;
}

Function Parser::function() {
  const Function::Takes takes = !is_library_              ? Function::as_written
                                : accept("elementwise")   ? Function::elementwise
                                : accept("algebraic")     ? Function::algebraic
                                : accept("each_of_array") ? Function::each_of_array
                                                          : Function::as_written;
  const Type result = accept("void") ? Type() : unsized_type();
  const Place place = peek().place;
  Function made{
      .name = new_name(), .place = place, .result = result, .is_library = is_library_, .takes = takes};
  expect("(");
  while (!accept(")")) {
    if (!made.arguments.empty()) expect(",");
    const bool is_data = accept("data");
    const Type type = unsized_type();
    const Place own = peek().place;
    made.arguments.push_back({new_name(), type, is_data, own});
  }
  if (accept(";")) return made;
  if (!is("{")) fail_expecting("'{' or ';'");
  assigned_ = &made.assigned;
  made.body = statement();
  assigned_ = &tree_.assigned;
  return made;
}

}  // namespace mc::detail::stan
