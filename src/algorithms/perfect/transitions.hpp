// The exact transition probabilities of one step. A step is a function of one uniform of 32 bits, so they
// are the lengths of the stretches on which it is constant, and bisection finds the ends of those.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "algorithms/perfect/space.hpp"

namespace mc::detail {

/// The uniforms from `low` to `high` lead to `state`.
struct UniformRange {
  double low = 0, high = 1;
  Values state;

  double chance() const { return high - low; }
};

class Transitions {
 public:
  Transitions(const Space& space, Precision precision) : space_(space), precision_(precision) {}

  const Space& space() const { return space_; }
  Precision precision() const { return precision_; }

  Values update(Values state, int step, double uniform);
  /// In the order of their uniforms. Throws InputError if one leads to a state that is not possible.
  std::vector<UniformRange> forwards(const Values& state, int step) { return search(false, state, step); }
  std::vector<UniformRange> backwards(const Values& state, int step) { return search(true, state, step); }

  /// A stretch between two others of one state is missed if it falls between two points of the first
  /// search. This makes that finer, and returns false once it cannot.
  bool refine();
  /// In values copied, which stands in for the time taken.
  double work() const { return work_; }

 private:
  std::vector<UniformRange> search(bool is_reversed, const Values& from, int step);

  const Space& space_;
  Precision precision_;
  std::int64_t points_ = 16;
  double work_ = 0;
};

/// How one step's transition probabilities compare with the model's density.
struct Balance {
  std::string fault{};      ///< empty if none was found
  bool is_complete = true;  ///< or else too many states may lead to the first to tell whether enough do
};

/// Whether the step leaves the density as it is, on `states` and those that they lead to, up to `most` in
/// all.
Balance invariance_at(Transitions& transitions, std::vector<Values> states, int step, std::size_t most);

/// Whether `reverse` is the step's reversal at this state, and returns the uniforms that it should.
Balance reversal_at(Transitions& transitions, const Values& state, int step);

}  // namespace mc::detail
