// PTX text as tokens, and the literals and declarations that modules and functions both contain.
#pragma once

#include <algorithm>
#include <cctype>

#include "machine.hpp"

namespace emu {

class Tokens {
 public:
  explicit Tokens(std::string_view text) : text_(text) { advance(); }
  std::string_view peek() const { return token_; }
  bool done() const { return token_.empty(); }
  std::string take() {
    std::string t(token_);
    advance();
    return t;
  }
  bool accept(std::string_view t) { return token_ == t && (advance(), true); }
  void expect(std::string_view t) {
    if (!accept(t))
      throw Unsupported("PTX syntax near: " +
                        std::string(token_.data(), std::min<size_t>(60, text_.size() - at_)));
  }
  void skip_line() {
    at_ = std::min(text_.find('\n', at_), text_.size());
    advance();
  }
  void skip_past(std::string_view t) {
    while (!done() && !accept(t)) advance();
  }
  void skip_braces() {
    for (int depth = 0; !done();) {
      depth += (token_ == "{") - (token_ == "}");
      advance();
      if (depth == 0) return;
    }
  }

 private:
  static bool word(char c) { return std::isalnum(u8(c)) || c == '_' || c == '$' || c == '%' || c == '.'; }
  void advance() {
    for (;;) {
      while (at_ < text_.size() && (std::isspace(u8(text_[at_])) || !text_[at_])) ++at_;
      if (text_.compare(at_, 2, "//") == 0)
        at_ = std::min(text_.find('\n', at_), text_.size());
      else if (text_.compare(at_, 2, "/*") == 0)
        at_ = text_.find("*/", at_) + 2;
      else
        break;
    }
    size_t end = at_;
    if (end < text_.size() && text_[end] == '"')
      end = text_.find('"', end + 1) + 1;
    else if (end < text_.size() && !word(text_[end]))
      ++end;
    else
      while (end < text_.size()) {
        if (text_.compare(end, 2, "::") == 0)
          end += 2;
        else if (word(text_[end]))
          ++end;
        else
          break;
      }
    token_ = text_.substr(at_, end - at_);
    at_ = end;
  }
  std::string_view text_, token_;
  size_t at_ = 0;
};

inline bool is_number(std::string_view t) { return !t.empty() && (std::isdigit(u8(t[0])) || t[0] == '-'); }

/// The bits of a literal, as an operand of the given type.
inline u64 literal(Tokens& in, std::string_view type) {
  const bool minus = in.accept("-");
  const std::string t = in.take();
  const char prefix = t.size() > 2 && t[0] == '0' ? char(std::tolower(t[1])) : 0;
  double real = 0;
  if (prefix == 'f') {
    const u64 bits = std::stoull(t.substr(2), nullptr, 16) ^ (minus ? 1ULL << 31 : 0);
    return type == "f64" ? to_bits(double(from_bits<float>(bits))) : bits;
  }
  if (prefix == 'd')
    real = from_bits<double>(std::stoull(t.substr(2), nullptr, 16));
  else if (t.find('.') != t.npos)
    real = std::stod(t);
  else {
    const u64 n = prefix == 'b' ? std::stoull(t.substr(2), nullptr, 2) : std::stoull(t, nullptr, 0);
    return minus ? -n : n;
  }
  if (minus) real = -real;
  return type == "f32" ? to_bits(float(real)) : to_bits(real);
}

struct Declaration {
  std::string name, type;
  u32 align = 0;
  u64 size = 0;
  bool unsized = false;
};

inline Declaration declaration(Tokens& in) {
  Declaration d;
  u32 width = 1;
  while (in.peek()[0] == '.') {
    const std::string t = in.take();
    if (t == ".align") {
      const u32 a = std::stoul(in.take());
      if (d.type.empty()) d.align = a;
    } else if (t == ".attribute")
      throw Unsupported("__managed__ variables");
    else if (t == ".v2" || t == ".v4")
      width = t[2] - '0';
    else if (type_bytes(t.substr(1)))
      d.type = t.substr(1);
  }
  d.name = in.take();
  d.size = type_bytes(d.type) * width;
  if (!d.align) d.align = d.size;
  while (in.accept("[")) {
    if (in.peek() == "]")
      d.unsized = true;
    else
      d.size *= std::stoull(in.take());
    in.expect("]");
  }
  return d;
}

inline Variable variable(Tokens& in, const Declaration& d) {
  Variable v;
  const u32 width = type_bytes(d.type);
  if (in.accept("="))
    while (in.peek() != ";") {
      if (in.accept("{") || in.accept("}") || in.accept(",")) continue;
      u64 bits = 0;
      if (is_number(in.peek())) {
        bits = literal(in, d.type);
        if (in.peek() == "(") throw Unsupported("byte-masked address in the initialiser of " + d.name);
      } else {
        const bool wrapped = in.accept("generic") && in.accept("(");
        v.pointers.emplace_back(v.initial.size(), in.take());
        if (wrapped) in.expect(")");
        if (in.accept("+")) bits = literal(in, "u64");
      }
      v.initial.insert(v.initial.end(), reinterpret_cast<u8*>(&bits), reinterpret_cast<u8*>(&bits) + width);
    }
  in.expect(";");
  v.size = std::max<u64>(d.size, v.initial.size());
  return v;
}

}  // namespace emu
