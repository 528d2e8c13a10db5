// The tape of one thread of a split chain. It has no adjoints of the parameters. What it adds to one goes to
// a cell of its own, and a Gather sums the cells afterwards. A model may not branch on its parameters, so one
// evaluation shows the host which cell is whose.
#pragma once

#include <manychain/kernels/autodiff/tape.hpp>
#include <manychain/kernels/model/split_layout.hpp>
#include <manychain/kernels/split/block.cuh>

namespace mc::detail {

template <class Real, Pass pass>
class SplitTape : public Tape<Real, pass> {
 public:
  using Base = Tape<Real, pass>;
  using Values = Real*;
  static constexpr bool may_split = true, multiplies_blocks = false;

  /// Its adjoints are numbered on from the parameters' slots: the homes, the tape's own, and the other cells.
  MC_DEVICE SplitTape(Array<Real> memory, const SplitLayout& layout, int parameter_slots)
      : Base(Tape<Real, Pass::value>(memory, layout.capacity, parameter_slots + layout.home_count)),
        homes_(layout.homes),
        uses_(layout.uses[0] != 0
                  ? layout.uses + 1 + cell_of(own_share().index, -parameter_slots, layout.lanes)
                  : nullptr),
        parameter_slots_(parameter_slots),
        next_cell_(parameter_slots + layout.first_cell) {
    MC_NO_UNROLL
    for (int home = 0; Base::records && home < layout.home_count; ++home) this->adjoints[home] = 0;
    this->adjoints = this->adjoints.from(-parameter_slots);
    this->share = own_share();
  }

  template <class Expression>
  MC_DEVICE void connect(int target, const Expression& expression) {
    if constexpr (Base::records) {
      expression.adjoint_expression().backward(Real(1), [&](int source, Real partial) {
        const int home = home_of(source);
        this->add_edge(target, home < 0 ? new_cell(source, 0) : home, partial);
      });
    }
  }

  template <class Expression>
  MC_DEVICE void add_gradient(const Expression& expression, Real weight) {
    if constexpr (Base::records) {
      expression.adjoint_expression().backward(weight, [&](int slot, Real adjoint) {
        const int home = home_of(slot);
        if (home < 0) {
          new_cell(slot, finite_or_zero(adjoint));
        } else {
          this->adjoints[home] += finite_or_zero(adjoint);
        }
      });
    }
  }

  MC_DEVICE bool shares_sum(int size) const { return this->share.count > 1 && size >= shortest_shared_sum; }
  MC_DEVICE Real total(Real part) const { return block_sum(part); }

  /// Every thread's part of a shared sum needs the adjoints that all of them have given it.
  MC_DEVICE void sweep_all() {
    while (Base::records) {
      int edges = this->used.edges;
      while (edges > 0 && this->ends.get(2 * edges - 2) != this->ends.get(2 * edges - 1)) --edges;
      this->sweep({.edges = edges});
      if (edges == 0) return;
      Real& adjoint = this->adjoints[this->ends.get(2 * --this->used.edges)];
      adjoint = block_sum(adjoint);
    }
  }

 private:
  /// Negative for a parameter that takes a new cell each time.
  MC_DEVICE int home_of(int slot) const { return slot < parameter_slots_ ? homes_[slot] : slot; }

  MC_DEVICE int new_cell(int slot, Real adjoint) {
    if (uses_ != nullptr) Array<int>{uses_}[next_cell_] = slot;
    this->adjoints[next_cell_] = adjoint;
    return next_cell_++;
  }

  const int* homes_;
  int* uses_;
  int parameter_slots_, next_cell_;
};

}  // namespace mc::detail
