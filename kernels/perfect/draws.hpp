// The kernel of perfect sampling: each iteration of a chain is one exact draw.
//
// Its one loop is over sweeps, not draws, so a chain that has a draw starts its next while its warp or
// vector is still at work. Every chain owes the same number, so no quick draw is favoured.
#pragma once

#include <manychain/kernels/compose/tasks.hpp>
#include <manychain/kernels/perfect/fill.hpp>
#include <manychain/kernels/perfect/past.hpp>

namespace mc::detail {

/// `Passes` is FromThePast or Fill. A chain that reaches the limit is counted, and makes no other draw.
template <class Lane, class Passes, class T>
class ExactDraws {
 public:
  MC_INLINE ExactDraws(const Launch& launch, const T& target, std::int64_t column, const Chain<Lane>& chain)
      : launch_(launch),
        target_(target),
        column_(column),
        chain_(chain),
        passes_(target.plan, chain, chain.variables.from(launch.shape.variables)) {}

  MC_INLINE void run() {
    // A vector store may alias anything whose address is known, so a local copy saves reloading it.
    const auto model = target_.model;
    const std::int64_t stream = Site(launch_, column_).stream;
    chain_.read(launch_.state, launch_.shape, column_, false);
    int busy = 0;
    for (int l = 0; l < width; ++l) {
      const bool rests = column_ + l >= launch_.chains || tally(unfinished_tally, l) > 0;
      made_[l] = rests ? launch_.iterations : 0;
      busy += is_busy(l) ? 1 : 0;
      doublings_[l] = target_.plan.first_doublings;
      passes_.begin(l, 1 << doublings_[l]);
    }
    MC_NO_UNROLL
    while (busy > 0) {
      SweepNumbers<Lane> numbers(launch_.seed, stream);
      for (int l = 0; l < width; ++l) numbers.place(l, launch_.first_iteration + made_[l], passes_.time(l));
      passes_.sweep(model, numbers);
      unsigned drawn = 0;
      for (int l = 0; l < width; ++l) {
        if (is_busy(l) && passes_.move_on(l) && end_pass(l)) drawn |= 1U << l;
      }
      if (drawn != 0) record(drawn);
      busy = 0;
      for (int l = 0; l < width; ++l) busy += is_busy(l) ? 1 : 0;
    }
    chain_.write(launch_.state, launch_.shape, column_, false);
  }

 private:
  static constexpr int width = width_of<Lane>;
  using Real = RealOf<Lane>;

  MC_INLINE bool is_busy(int l) const { return made_[l] < launch_.iterations; }
  MC_INLINE double& row(int index, int l) const { return *launch_.state.at(index, column_ + l); }
  MC_INLINE double& tally(int index, int l) const { return row(launch_.shape.tally_row(index), l); }

  /// Begins the next. Returns whether this one gave a draw, which is then the chain's position.
  MC_INLINE bool end_pass(int l) {
    const bool has_draw = passes_.has_draw(l);
    if (has_draw) {
      copy_values(passes_.draw(l), one_chain(chain_.position, l, chain_.dimension));
      tally(doublings_[l], l) += 1;
      doublings_[l] = target_.plan.first_doublings;
    } else if (doublings_[l] < target_.plan.doublings) {
      ++doublings_[l];
    } else {
      tally(unfinished_tally, l) += 1;
      made_[l] = launch_.iterations;
    }
    passes_.begin(l, 1 << doublings_[l]);
    return has_draw;
  }

  /// `drawn` has a bit for each chain with a new position. The others get the density that they had.
  MC_INLINE void record(unsigned drawn) {
    const Shape& shape = launch_.shape;
    const Recording& recording = launch_.recording;
    chain_.template evaluate_position<Want::value>(target_);
    target_.report(chain_.position, chain_.variables, chain_.workspace);
    write_variables(launch_, column_, chain_);
    const Spread<Lane> log_densities(chain_.density.total(Lane(1)));
    for (int l = 0; l < width; ++l) {
      if ((drawn >> l & 1U) == 0) continue;
      const std::int64_t draw = recording.first_draw + made_[l]++;
      row(shape.acceptance_row(), l) += 1;
      row(shape.evaluations_row(), l) += 1;
      if (!math::is_finite(log_densities.values[l])) row(shape.nan_row(), l) += 1;
      if (recording.sums.values == nullptr) continue;
      const auto variables = one_chain(chain_.variables, l, shape.variables);
      record_draw<Real>(recording, shape.variables, column_ + l, draw, [&](int k) { return variables[k]; });
      record_statistics(recording, shape, launch_.state, column_ + l, draw, log_densities.values[l]);
    }
  }

  const Launch& launch_;
  const T& target_;
  std::int64_t column_;
  Chain<Lane> chain_;
  Passes passes_;
  int made_[width] = {}, doublings_[width] = {};
};

}  // namespace mc::detail
