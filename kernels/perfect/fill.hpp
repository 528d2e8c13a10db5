// Fill's interruptible algorithm. A pass runs the reversed chain from the bottom, and proposes where it
// ends. That is accepted if the numbers which lead from there to the bottom lead the top there too.
//
// Those numbers arise last first, and a long pass has too many to store. So the path is walked again from
// saved states, up to seven for each octal digit of the place that is wanted: about T (1 + log8 T) sweeps.
#pragma once

#include <manychain/kernels/moves/chain.hpp>
#include <manychain/kernels/perfect/numbers.hpp>
#include <manychain/kernels/perfect/one_chain.hpp>
#include <manychain/kernels/perfect/plan.hpp>

namespace mc::detail {

template <class Lane>
class Fill {
 public:
  MC_INLINE Fill(const PerfectPlan& plan, const Chain<Lane>& chain, Array<Lane> spare_memory)
      : bottom_(plan.starts.as<RealOf<Lane>>()),
        size_(chain.dimension),
        path_(chain.proposal),
        trial_(chain.proposal_gradient),
        upper_(chain.momentum),
        proposed_(chain.spare),
        saved_(spare_memory.take(plan.saved_states() * size_)),
        uniforms_(spare_memory) {}

  MC_INLINE void begin(int l, int sweeps) {
    walks_[l] = {sweeps, 0, sweeps - 1, 0};
    copy_values(bottom_, own(path_, l));
    copy_values(bottom_, own(saved_, l));
    copy_values(bottom_ + size_, own(upper_, l));
  }

  /// Which numbers the next sweep takes. No two passes share any.
  MC_INLINE int time(int l) const { return walks_[l].length + walks_[l].at; }

  template <class Model>
  MC_INLINE void sweep(const Model& model, SweepNumbers<Lane>& numbers) {
    const int steps = steps_of(model);
    MC_NO_UNROLL
    for (int step = steps - 1; step >= 0; --step) {
      const Lane uniform = numbers.next();
      uniforms_[step] = apply_reverse(model, path_, step, uniform, numbers.next());
    }
    Spread<Lane> gaps;
    for (int l = 0; l < width_of<Lane>; ++l) gaps.values[l] = walks_[l].wanted - walks_[l].at;
    const auto has_arrived = gaps.lane() == Lane(0);
    if (!math::any(has_arrived)) return;
    for (int k = 0; k < size_; ++k) trial_[k] = upper_[k];
    MC_NO_UNROLL
    for (int step = 0; step < steps; ++step) apply_update(model, trial_, step, uniforms_[step]);
    for (int k = 0; k < size_; ++k) upper_[k] = math::select(has_arrived, trial_[k], upper_[k]);
  }

  /// After a sweep: whether it ended the pass.
  MC_INLINE bool move_on(int l) {
    Walk& walk = walks_[l];
    if (walk.at < walk.wanted) {
      ++walk.at;
      if ((walk.at ^ walk.wanted) >= 8 * last_unit(walk.at)) return false;
      ++walk.depth;
      if (walk.at < walk.wanted) copy_values(own(path_, l), saved(walk.depth, l));
      return false;
    }
    if (walk.wanted == walk.length - 1) copy_values(own(path_, l), draw(l));
    if (walk.wanted == 0) return true;
    walk.at = walk.wanted - last_unit(walk.wanted);
    --walk.wanted;
    --walk.depth;
    copy_values(saved(walk.depth, l), own(path_, l));
    return false;
  }

  MC_INLINE bool has_draw(int l) const { return are_equal(own(upper_, l), bottom_); }
  MC_INLINE StateVector<RealOf<Lane>> draw(int l) const { return own(proposed_, l); }

 private:
  struct Walk {
    int length;
    int at, wanted;  ///< sweeps from the bottom: to the path's state, and to the one that the top needs next
    int depth;       ///< the sum of the octal digits of the last saved place
  };

  /// The largest power of 8 that divides it.
  static MC_INLINE int last_unit(int place) {
    const int bit = place & -place;
    return (bit | bit >> 1 | bit >> 2) & 0111111111;
  }

  MC_INLINE StateVector<RealOf<Lane>> own(Array<Lane> values, int l) const {
    return one_chain(values, l, size_);
  }
  MC_INLINE StateVector<RealOf<Lane>> saved(int depth, int l) const {
    return own(saved_.from(depth * size_), l);
  }

  const RealOf<Lane>* bottom_;  ///< the top follows it
  int size_;
  Array<Lane> path_, trial_, upper_, proposed_, saved_, uniforms_;
  Walk walks_[width_of<Lane>] = {};
};

}  // namespace mc::detail
