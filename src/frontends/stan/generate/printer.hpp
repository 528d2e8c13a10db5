// Writes the body of one routine as C++.
#pragma once

#include <fmt/format.h>

#include "frontends/stan/generate/source.hpp"

namespace mc::detail::stan {

class Printer {
 public:
  Printer(const Routine& routine, GeneratedSource& out) : routine_(routine), code_(routine.code), out_(out) {}
  Printer(const Printer&) = delete;
  Printer& operator=(const Printer&) = delete;
  virtual ~Printer() = default;

  void print();

 protected:
  virtual void outermost();
  /// Where a local array of lanes lies.
  virtual std::string lanes_of(Id array) const;
  virtual std::string value(Id id);
  virtual void statement(Id id, const Node& node);

  template <class... Values>
  void line(fmt::format_string<Values...> text, Values&&... values) {
    out_.text.append(2 * depth_, ' ').append(fmt::format(text, std::forward<Values>(values)...)) += '\n';
  }
  static const char* type_of(Kind kind, bool is_varying);
  std::string name(Id id) const;
  std::string array(Id id, bool is_for_lanes = false);
  std::string data(const Memory& memory, bool is_for_lanes = false);
  void nested(const Block& nodes);

  const Routine& routine_;
  const Code& code_;

 private:
  std::string element(const Node& node, bool is_for_lanes = false);
  bool is_scattered(const Node& node) const;
  void declare(Id id);
  void block(const Block& nodes);

  GeneratedSource& out_;
  std::size_t depth_ = 2;
};

/// The same for a block of threads.
void print_for_block(const Routine& routine, const SharedLoops& shared, GeneratedSource& out);

}  // namespace mc::detail::stan
