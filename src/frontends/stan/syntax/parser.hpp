// The parser's state. It descends recursively, and has a file each for expressions, declarations and
// statements.
#pragma once

#include <functional>

#include "frontends/stan/syntax/tree.hpp"

namespace mc::detail::stan {

class Parser {
 public:
  Parser(Tree& tree, bool is_library)
      : tree_(tree), tokens_(tokens_of(tree.sources)), is_library_(is_library) {}

  void program();

 private:
  /// Counts one level of nesting while it lives.
  class Nested {
   public:
    explicit Nested(Parser& parser) : depth_(parser.depth_) {
      if (++depth_ > most_nesting) fail_at(parser.peek().place, "this is nested over {} deep.", most_nesting);
    }
    Nested(const Nested&) = delete;
    Nested& operator=(const Nested&) = delete;
    ~Nested() { --depth_; }

   private:
    int& depth_;
  };

  const Token& peek(std::size_t ahead = 0) const {
    return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
  }
  const Token& take() { return tokens_[std::min(next_++, tokens_.size() - 1)]; }
  bool is(std::string_view text, std::size_t ahead = 0) const { return peek(ahead).text == text; }
  bool accept(std::string_view text) {
    if (!is(text)) return false;
    ++next_;
    return true;
  }
  void expect(std::string_view text);
  [[noreturn]] void fail_expecting(std::string_view wanted) const;
  /// One that is being declared.
  std::string new_name();

  Expression expression();
  Expression binary(int least_precedence);
  /// Without comparisons, since a bound ends with >.
  Expression bound();
  Expression unary();
  Expression postfix();
  Expression primary();
  Expression literal();
  Expression call();
  Expression index();
  std::vector<Expression> list_until(std::string_view close, bool may_be_empty);

  bool is_at_declaration() const;
  void declarations(std::vector<Statement>& into, std::optional<Section> section);
  /// Adds a declaration, or one for each part of a tuple. Their names are only the endings.
  Type sized_type(std::vector<Declaration>& into, Declaration declared, std::optional<Section> section);
  /// After the word `tuple`.
  Type tuple_type(const std::function<Type()>& part);
  void bounds(Declaration& declared);
  Type unsized_type();
  Function function();

  /// Up to the closing brace. `section` is set for the top level of one.
  std::vector<Statement> statements(std::optional<Section> section = {});
  Statement statement();
  Statement loop();
  Statement printing(Statement::Kind kind);
  Statement after_expression();
  Statement tilde(Expression variate);

  Tree& tree_;
  std::vector<Token> tokens_;
  bool is_library_;
  std::size_t next_ = 0;
  int depth_ = 0;
  std::set<std::string>* assigned_ = &tree_.assigned;
};

/// Whether a word opens a declaration, or is otherwise kept from users.
bool is_reserved(std::string_view word);

}  // namespace mc::detail::stan
