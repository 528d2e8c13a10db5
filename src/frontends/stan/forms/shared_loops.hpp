// How a block of threads runs a routine. Its first thread runs all of it, but for the outermost loops whose
// turns are independent, which are dealt out. The arrays and the tape lie in the block's common memory.
#pragma once

#include <map>

#include "frontends/stan/ir/routine.hpp"

namespace mc::detail::stan {

/// `array[index] += amount`, where other turns may add to the same element. A thread adds in lanes of its
/// own, and a Gather sums those: a window on the elements that it reaches, or else a cell for each time.
struct Addition {
  Id load = nothing;
  int lowest = 0, highest = -1;
  long times = 0;
  int window = -1;  ///< its first lane

  int width() const { return highest - lowest + 1; }
};

inline Memory table_of(std::vector<int> values) {
  const auto size = static_cast<int>(values.size());
  return {"table", Kind::integer, Memory::data,
          size,    false,         std::make_shared<Contents>(Contents{std::move(values), {}})};
}

struct SharedLoop {
  double steps = 0;
  std::set<Id> values, read_scalars, summed_scalars;  ///< from outside it
  std::map<Id, int> own_arrays;  ///< those of which each thread has a copy, and its first lane
  std::set<Id> scratch;  ///< arrays and scalars from outside, of which each has a copy that starts at 0
  std::map<Id, Addition> additions;  ///< by store
  /// Where each turn starts on the tape, and where the last ends. Empty if none leaves anything: a thread's
  /// first lanes are then its tape.
  Memory turn_starts{};
  int own_tape = 0;
  int first_cleared = 0, first_cell = 0;
  std::map<Id, Memory> gathers;  ///< by array
};

class SharedLoops {
 public:
  /// The routine must outlive it, and its tape must not be able to overflow. A loop under `least_steps` is
  /// not shared.
  SharedLoops(const Routine& routine, int dimension, double least_steps);

  std::map<Id, SharedLoop> loops;

  /// The steps of the busiest thread.
  double longest(int threads) const;
  /// Returns the lanes that each thread needs.
  long lay_out(int threads);
  /// After that. Each thread has `lanes` in all.
  void tabulate(int threads, int lanes);

 private:
  /// Calls use(loop, turn, store, index) for each addition that takes a cell.
  void for_each_cell(const std::function<void(Id, int, Id, int)>& use) const;

  const Routine& routine_;
  int dimension_;
};

}  // namespace mc::detail::stan
