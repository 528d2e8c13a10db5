// Propp and Wilson's coupling from the past. A pass follows each start from some sweeps ago until now.
#pragma once

#include <manychain/kernels/moves/chain.hpp>
#include <manychain/kernels/perfect/numbers.hpp>
#include <manychain/kernels/perfect/one_chain.hpp>
#include <manychain/kernels/perfect/plan.hpp>

namespace mc::detail {

template <class Lane>
class FromThePast {
 public:
  MC_INLINE FromThePast(const PerfectPlan& plan, const Chain<Lane>& chain, Array<Lane> spare_memory)
      : starts_(plan.starts.as<RealOf<Lane>>()),
        count_(plan.start_count),
        size_(chain.dimension),
        copies_(count_ > 2 ? spare_memory : chain.proposal) {}

  MC_INLINE void begin(int l, int sweeps) {
    left_[l] = sweeps;
    copy_values(starts_, one_chain(copies_, l, count_ * size_));
  }

  /// Which numbers the next sweep takes. They count back from now, so a longer pass meets the same again.
  MC_INLINE int time(int l) const { return left_[l] - 1; }

  template <class Model>
  MC_INLINE void sweep(const Model& model, SweepNumbers<Lane>& numbers) {
    const int steps = steps_of(model);
    MC_NO_UNROLL
    for (int step = 0; step < steps; ++step) {
      const Lane uniform = numbers.next();
      if constexpr (HasTop<Model>) {
        // Written out, so that the two share all that does not depend on the state.
        apply_update(model, copies_, step, uniform);
        apply_update(model, copies_.from(size_), step, uniform);
      } else {
        MC_NO_UNROLL
        for (int copy = 0; copy < count_; ++copy)
          apply_update(model, copies_.from(copy * size_), step, uniform);
      }
    }
  }

  /// After a sweep: whether it ended the pass.
  MC_INLINE bool move_on(int l) { return --left_[l] == 0; }

  MC_INLINE bool has_draw(int l) const {
    MC_NO_UNROLL
    for (int copy = 1; copy < count_; ++copy) {
      if (!are_equal(one_chain(copies_.from(copy * size_), l, size_), draw(l))) return false;
    }
    return true;
  }
  MC_INLINE auto draw(int l) const { return one_chain(copies_, l, size_); }

 private:
  const RealOf<Lane>* starts_;
  int count_, size_;
  Array<Lane> copies_;
  int left_[width_of<Lane>] = {};
};

}  // namespace mc::detail
