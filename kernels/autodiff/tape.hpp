// The record that reverse-mode differentiation needs, in a chain's workspace.
//
// A log density is a sum, so a term's adjoint is known when it is added, and the term is swept at
// once. Only a value that the model keeps in a variable is recorded: as a slot, with an edge for
// each slot that it was computed from.
#pragma once

#include <manychain/kernels/autodiff/edge_ends.hpp>
#include <manychain/kernels/autodiff/inspector.hpp>
#include <manychain/kernels/autodiff/row_products.hpp>
#include <manychain/kernels/core/split.hpp>

namespace mc::detail {

/// Why a model is being evaluated. `inspect` runs on the host alone.
enum class Pass { value, gradient, both, report, inspect };

/// The slot of every constant. Adjoints may be added to it, and are never read.
inline constexpr int constant_slot = 0;

/// What a path through an expression adds to an adjoint. The product of its derivatives is not finite where
/// it passes a singular point: the root or log of a constant 0, say, or a branch that was not chosen. Such a
/// path adds nothing. No move is biased by that, since the gradient stays a function of the position.
template <class Lane>
MC_INLINE Lane finite_or_zero(Lane product) {
  return math::select(math::is_finite(product), product, Lane(0));
}

/// How much of a tape is in use, or the most that ever is.
struct TapeSize {
  int slots = 0, edges = 0, locals = 0;
  int arguments = 0;  ///< the lanes that calls of mc::scalar keep for themselves, ahead of the locals

  MC_INLINE long lanes() const { return slots + 3L * edges + arguments + locals; }
  TapeSize or_larger(const TapeSize& other) const {
    const auto most = [](int a, int b) { return a < b ? b : a; };
    return {most(slots, other.slots), most(edges, other.edges), most(locals, other.locals),
            most(arguments, other.arguments)};
  }
};

/// Outside of rows, the threads of a split chain share a sum of so many terms.
inline constexpr int shortest_shared_sum = 64;

/// All of a tape that a function out of line needs to record on it. A GPU passes it through local memory.
template <class Lane>
struct TapeCore {
  Array<Lane> adjoints, partials, locals;
  EdgeEnds<Lane> ends;
  TapeSize used;
  Inspector* inspector;
};

/// What takes a term's derivatives.
template <class Tape>
struct AddToAdjoints {
  using Lane = typename Tape::Lane;
  Tape* tape;

  MC_INLINE void operator()([[maybe_unused]] int slot, [[maybe_unused]] Lane adjoint) const {
    if constexpr (Tape::inspects) {
      MC_ON_HOST(tape->inspector->note_derivative(slot));
    } else {
      tape->adjoints[slot] += finite_or_zero(adjoint);
    }
  }
  MC_INLINE bool hold_back(BlockPlace place, Lane adjoint) const {
    return tape->row_products.hold_back(place, finite_or_zero(adjoint));
  }
};

template <class LaneType, Pass pass>
struct Tape {
  using Lane = LaneType;
  using Values = Array<Lane>;  ///< of the parameters' slots
  static constexpr bool records = pass == Pass::gradient || pass == Pass::both;
  static constexpr bool inspects = pass == Pass::inspect;
  /// The host also inspects what each thread of a split chain does.
  static constexpr bool may_split = inspects;
  /// A GPU's report multiplies rows one by one, so that the compiler drops those that it does not need.
  static constexpr bool multiplies_blocks = !inspects && !(is_device_code && pass == Pass::report);

  Array<Lane> adjoints, partials;
  EdgeEnds<Lane> ends;
  Array<Lane> locals;
  TapeSize used;
  RowProducts<Lane, records> row_products;  ///< a model that has any keeps them in the last of its locals
  Inspector* inspector = nullptr;
  RowShare share{};  ///< if it may be split; inside a row, the whole

  /// The slots below `first_free` are the constant's and the parameters'.
  MC_INLINE Tape(Array<Lane> memory, TapeSize capacity, int first_free, SharedEnds shared = {})
      : adjoints(memory.take(capacity.slots)),
        partials(memory.take(capacity.edges)),
        ends{{memory.take(2 * (capacity.edges - shared.spared_edges))}, shared.table},
        locals(memory.from(capacity.arguments)),
        used{first_free, 0, 0, capacity.arguments},
        row_products(capacity.locals < row_products.lanes
                         ? locals
                         : locals.from(capacity.locals - row_products.lanes)) {
    if constexpr (records) {
      ends.fills_table = ends.is_shared() && ends.table[-1] != 0;
      for (int slot = 0; slot < first_free; ++slot) adjoints[slot] = Lane(0);
    }
  }

  template <Pass other>
  MC_INLINE explicit Tape(const Tape<Lane, other>& tape)
      : adjoints(tape.adjoints),
        partials(tape.partials),
        ends(tape.ends),
        locals(tape.locals),
        used(tape.used),
        row_products(tape.row_products.memory) {}

  MC_INLINE explicit Tape(const TapeCore<Lane>& core)
      : adjoints(core.adjoints),
        partials(core.partials),
        ends(core.ends),
        locals(core.locals),
        used(core.used),
        row_products(Array<Lane>()),
        inspector(core.inspector) {}
  MC_INLINE TapeCore<Lane> core() const { return {adjoints, partials, locals, ends, used, inspector}; }

  MC_INLINE int new_slot() {
    if constexpr (records) adjoints[used.slots] = Lane(0);
    return records || inspects ? used.slots++ : constant_slot;
  }

  /// Records `expression` as a part of the value in the slot `target`.
  template <class Expression>
  MC_INLINE void connect(int target, const Expression& expression) {
    if constexpr (records || inspects)
      expression.adjoint_expression().backward(Lane(1), Connect{this, target});
  }

  /// Adds `weight` times the expression's gradient to the adjoints.
  template <class Expression>
  MC_INLINE void add_gradient(const Expression& expression, Lane weight) {
    if constexpr (records || inspects)
      expression.adjoint_expression().backward(weight, AddToAdjoints<Tape>{this});
  }

  /// An edge from a slot to itself marks a sum that the threads of a split chain share.
  MC_INLINE void add_edge([[maybe_unused]] int target, [[maybe_unused]] int source,
                          [[maybe_unused]] Lane partial) {
    const int edge = used.edges++;
    if constexpr (inspects) {
      MC_ON_HOST(inspector->note_derivative(source));
    } else {
      partials[edge] = partial;
      ends.set(edge, target, source);
    }
  }

  MC_INLINE bool has_runs() const { return inspects && inspector->has_runs; }

  // Of a sum that may be shared.
  MC_INLINE bool shares_sum(int size) const {
    return inspector->shares_sums && share.count > 1 && size >= shortest_shared_sum;
  }
  MC_INLINE Lane total(Lane part) const { return part; }

  MC_INLINE Array<Lane> take(int count) {
    used.locals += count;
    if constexpr (inspects) MC_ON_HOST(return {inspector->allocate(count)});
    return locals.from(used.locals - count);
  }

  /// Frees all that was taken since `used.locals` was `mark`.
  MC_INLINE void give_back(int mark) {
    if constexpr (inspects) {
      MC_ON_HOST(inspector->note_use(used.slots, used.edges, used.locals));
      MC_ON_HOST(inspector->forget(used.slots, used.slots, mark));
    }
    used.locals = mark;
  }

  /// Returns what `end_rows` takes.
  MC_INLINE EdgeEnds<Lane> begin_rows() {
    if constexpr (inspects) MC_ON_HOST(inspector->begin_rows(used.edges));
    const EdgeEnds<Lane> outside = ends;
    if constexpr (is_device_code) ends = ends.unshared_from(used.edges);
    return outside;
  }
  MC_INLINE void end_rows([[maybe_unused]] const EdgeEnds<Lane>& outside) {
    if constexpr (inspects) MC_ON_HOST(inspector->end_rows());
    if constexpr (is_device_code) ends = outside;
  }

  /// Passes on the adjoints of all that was recorded since `mark`, and frees it.
  MC_INLINE void sweep(TapeSize mark) {
    if constexpr (records) {
      for (int edge = used.edges - 1; edge >= mark.edges; --edge) {
        adjoints[ends.get(2 * edge + 1)] += finite_or_zero(adjoints[ends.get(2 * edge)] * partials[edge]);
      }
    }
    if constexpr (inspects) {
      MC_ON_HOST(inspector->note_use(used.slots, used.edges, used.locals));
      MC_ON_HOST(inspector->forget(mark.slots, used.slots, mark.locals));
      mark.slots = used.slots;
    }
    used = mark;
  }

  /// Ends the evaluation.
  MC_INLINE void sweep_all() {
    row_products.flush(adjoints);
    sweep({});
  }

 private:
  struct Connect {
    Tape* tape;
    int target;

    MC_INLINE void operator()(int source, Lane partial) const { tape->add_edge(target, source, partial); }
  };
};

template <class Tape>
concept MaySplit = Tape::may_split;

/// Calls body(row) for the tape's share of the rows. All of a row belongs to the share that has it.
template <class Tape, class Body>
MC_INLINE void for_own_rows([[maybe_unused]] Tape* tape, int count, Body body) {
  if constexpr (MaySplit<Tape>) {
    const RowShare share = tape->share;
    tape->share = {};
    if (tape->has_runs()) {
      const long run = run_of(count, share.count);
      const auto within = [&](long row) { return static_cast<int>(row < count ? row : count); };
      for (int row = within(share.index * run), end = within(row + run); row < end; ++row) body(row);
    } else {
      for (int row = share.index; row < count; row += share.count) body(row);
    }
    tape->share = share;
  } else {
    for (int row = 0; row < count; ++row) body(row);
  }
}

}  // namespace mc::detail
