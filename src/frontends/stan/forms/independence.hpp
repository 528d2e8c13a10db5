// Whether the turns of one outermost loop may run side by side.
//
// Each array from outside that it writes must be one of three things: *disjoint*, where no turn touches an
// element that another writes; a *sum*, which is only added to; or *scratch*, which carries nothing from turn
// to turn and is not read after the loop. The code shows some of that, and a trace the rest.
#pragma once

#include <optional>

#include "frontends/stan/forms/shared_loops.hpp"
#include "frontends/stan/forms/trace.hpp"

namespace mc::detail::stan {

class Independence {
 public:
  Independence(const Routine& routine, Id loop);

  /// The nodes whose events it needs. Empty if the code already rules it out.
  std::set<Id> watched;

  void observe(const Event& event);
  /// After the trace. Its lanes are not laid out yet.
  std::optional<SharedLoop> verdict();

 private:
  struct Element {
    int turn = -1;  ///< that touched it last
    int stored_in = -1;
    bool is_contended = false, is_zero = true;
  };
  struct Written {
    std::vector<Element> elements;
    long nonzero = 0;
    bool is_traceable = true, is_disjoint = true, is_sum = true;
    bool is_read_outside = false, is_zero_before = true;
    bool is_set_before_use = true, is_zero_between = true;
  };

  bool survey(const Block& block, bool is_traced);
  bool admits(Id id, const Node& node, const Block& block, bool is_traced);
  /// The load in the sum that a store makes, if it adds to its own place.
  Id load_under(Id store, const Block& block) const;
  void survey_outside();
  bool stores_zero(const Node& node) const;
  void end_turn();

  const Routine& routine_;
  const Code& code_;
  Accesses accesses_;
  std::map<Id, int> uses_;
  std::set<Id> inside_, unpaired_loads_;
  std::map<Id, Written> written_;
  SharedLoop shared_;
  std::vector<int> starts_;
  int top_ = 0, lowest_top_ = 0, highest_top_ = 0;  ///< the last two within this turn
  bool stays_in_turn_ = true, grows_ = false, shrinks_ = false, dips_ = false;
};

}  // namespace mc::detail::stan
