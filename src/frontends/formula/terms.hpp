// The algebra of a formula's terms: ordered sets, under R's +, -, and :.
#pragma once

#include <set>
#include <vector>

#include "frontends/formula/formula.hpp"

namespace mc::detail {

class Terms {
 public:
  std::size_t size() const { return ordered_.size(); }
  void add(const Term& term);
  void add(const Terms& other);
  void remove(const Terms& other);
  /// Each of these terms with each of the other's.
  Terms interact(const Terms& other) const;
  /// The interaction of all their variables.
  Terms joined() const;
  /// Main effects, then pairs, and so on; otherwise as they were added.
  std::vector<Term> by_degree() const;

 private:
  std::vector<Term> ordered_;
  std::set<Term> present_;
};

}  // namespace mc::detail
