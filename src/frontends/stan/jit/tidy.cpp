// Peephole passes. A *run* is a stretch of instructions with no label and no jump.
#include <algorithm>

#include "frontends/stan/jit/listing.hpp"

namespace mc::detail::stan::jit {
namespace {

/// Where each value is last set and last used.
struct Survey {
  explicit Survey(const Listing& listing)
      : set_at(listing.values.size(), -1), last_use(set_at), uses(listing.values.size()) {
    for (const Instruction& own : listing.instructions) {
      const int at = static_cast<int>(runs.size());
      runs.push_back((runs.empty() ? 0 : runs.back()) + (own.divides_runs() ? 1 : 0));
      if (own.to != none) set_at[own.to] = at;
      for (const Value value : own.from) {
        if (value == none) continue;
        ++uses[value];
        last_use[value] = at;
      }
    }
  }

  /// Whether the value is made in the run of the instruction `at`, for that alone.
  bool is_only_for(const Listing& listing, Value value, int at) const {
    return !listing.values[value].is_variable && uses[value] == 1 && runs[set_at[value]] == runs[at];
  }

  std::vector<int> set_at, last_use, uses, runs;
};

void drop_dead(Listing& listing) {
  std::vector<bool> is_live(listing.values.size());
  const auto is_needed = [&](const Instruction& own) { return own.is_effect() || is_live[own.to]; };
  // A variable's use may come before its assignment in a loop, and then takes another round.
  for (bool has_grown = true; std::exchange(has_grown, false);) {
    for (auto at = listing.instructions.rbegin(); at != listing.instructions.rend(); ++at) {
      for (const Value value : at->from) {
        if (value == none || is_live[value] || !is_needed(*at)) continue;
        is_live[value] = true;
        has_grown = has_grown || listing.values[value].is_variable;
      }
    }
  }
  std::erase_if(listing.instructions, [&](const Instruction& own) { return !is_needed(own); });
}

void contract(Listing& listing) {
  const Survey survey(listing);
  for (int at = 0; at < std::ssize(listing.instructions); ++at) {
    Instruction& sum = listing.instructions[at];
    const bool is_sum = sum.action == Action::add || sum.action == Action::subtract;
    if (!is_sum || listing.values[sum.to].type != Type::lane) continue;
    for (const int k : {1, 0}) {
      if (!survey.is_only_for(listing, sum.from[k], at)) continue;
      const Instruction& product = listing.instructions[survey.set_at[sum.from[k]]];
      if (product.action != Action::multiply) continue;
      sum.action = sum.action == Action::add ? Action::fma : k == 0 ? Action::fms : Action::fnma;
      sum.from = {product.from[0], product.from[1], sum.from[1 - k]};
      break;
    }
  }
}

/// A variable stands for its copy where it does not change while that is in use.
void read_in_place(Listing& listing) {
  const Survey survey(listing);
  const int count = static_cast<int>(listing.instructions.size());
  std::vector<int> next_change(listing.values.size(), count);
  std::vector<Value> originals(listing.values.size(), none);
  for (int at = count - 1; at >= 0; --at) {
    const Instruction& own = listing.instructions[at];
    if (own.action == Action::copy && !listing.values[own.to].is_variable) {
      const int last = survey.last_use[own.to];
      if (last <= next_change[own.from[0]] && survey.runs[last] == survey.runs[at])
        originals[own.to] = own.from[0];
    }
    if (own.to != none) next_change[own.to] = at;
  }
  for (Instruction& own : listing.instructions) {
    for (Value& value : own.from)
      value = value == none || originals[value] == none ? value : originals[value];
  }
}

/// A value that only goes to a variable is made there, if nothing between touches the variable.
void write_in_place(Listing& listing) {
  const Survey survey(listing);
  std::vector<int> last_touch(listing.values.size(), -1);
  for (int at = 0; at < std::ssize(listing.instructions); ++at) {
    Instruction& own = listing.instructions[at];
    const Value variable = own.to;
    if (own.action == Action::copy && listing.values[variable].is_variable &&
        survey.is_only_for(listing, own.from[0], at)) {
      Instruction& made = listing.instructions[survey.set_at[own.from[0]]];
      if (made.action != Action::constant && last_touch[variable] <= survey.set_at[own.from[0]])
        std::swap(made.to, own.to);
    }
    for (const Value value : {own.from[0], own.from[1], own.from[2], variable}) {
      if (value != none) last_touch[value] = at;
    }
  }
  std::erase_if(listing.instructions,
                [](const Instruction& own) { return own.action == Action::copy && own.to == own.from[0]; });
}

}  // namespace

void tidy(Listing& listing) {
  for (const auto pass : {contract, read_in_place, write_in_place}) {
    drop_dead(listing);
    pass(listing);
  }
}

}  // namespace mc::detail::stan::jit
