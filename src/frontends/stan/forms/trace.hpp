// Watches the outermost loops of a routine through one run. Every branch on a parameter is taken, and every
// index that is not itself a parameter follows from the data, so each run with those branches forced does the
// same.
#pragma once

#include "frontends/stan/ir/code.hpp"

namespace mc::detail::stan {

struct Event {
  Id loop;
  int turn;
  /// A watched node, which is about to run; or the loop, as a turn starts and once more after the last.
  Id node;
  int index;     ///< of a load or a store
  double steps;  ///< of the run so far
};

/// `watched` has outermost loops of fixed counts, and loads, stores, pushes and pops in them.
/// Returns the steps of the run, which the watching makes a little longer.
double trace(Code code, int dimension, const std::set<Id>& watched,
             const std::function<void(const Event&)>& use);

}  // namespace mc::detail::stan
