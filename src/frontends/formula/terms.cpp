// Sums, differences and interactions of sets of terms.
#include "frontends/formula/terms.hpp"

#include <algorithm>
#include <iterator>

#include "base/messages.hpp"
#include "frontends/formula/limits.hpp"

namespace mc::detail {

void Terms::add(const Term& term) {
  if (present_.insert(term).second) ordered_.push_back(term);
  if (ordered_.size() > max_coefficients)
    refuse("The formula has more than {} terms, which is the limit.", max_coefficients);
}

void Terms::add(const Terms& other) {
  for (const Term& term : other.ordered_) add(term);
}

void Terms::remove(const Terms& other) {
  std::erase_if(ordered_, [&](const Term& term) { return other.present_.contains(term); });
  for (const Term& term : other.ordered_) present_.erase(term);
}

Terms Terms::interact(const Terms& other) const {
  Terms product;
  for (const Term& left : ordered_) {
    for (const Term& right : other.ordered_) {
      Term both;
      std::set_union(left.begin(), left.end(), right.begin(), right.end(), std::back_inserter(both));
      if (both.size() > max_term_variables)
        refuse("An interaction has more than {} variables, which is the limit.", max_term_variables);
      product.add(both);
    }
  }
  return product;
}

Terms Terms::joined() const {
  Terms all;
  all.add(Term());
  for (const Term& term : ordered_) {
    Terms one;
    one.add(term);
    all = all.interact(one);
  }
  return all;
}

std::vector<Term> Terms::by_degree() const {
  std::vector<Term> sorted = ordered_;
  std::ranges::stable_sort(sorted, [](const Term& a, const Term& b) { return a.size() < b.size(); });
  return sorted;
}

}  // namespace mc::detail
