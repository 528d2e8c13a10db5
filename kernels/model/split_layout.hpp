// How the threads of a split chain share a user's model. The host works it out once, for all chains.
#pragma once

#include <manychain/kernels/autodiff/tape.hpp>
#include <manychain/kernels/core/split.hpp>
#include <manychain/kernels/model/parameters.hpp>

namespace mc::detail {

/// The part of a declaration that one thread transforms, on a tape of its own: an element, or all of them
/// where they depend on each other. Its slots follow those of copies of its bounds' parameters.
struct Piece : Declaration {
  static constexpr int first_bound_slot = constant_slot + 1, bound_slots = 2 * Affine::most_terms;
  int count = 1;  ///< of such pieces; also the distance between a piece's slots in the whole model

  MC_INLINE explicit Piece(const Declaration& whole) : Declaration(whole) {
    if (kind <= Kind::between) {
      count = coordinates;
      coordinates = variables = 1;
    }
    first_coordinate = 0;
    first_slot = first_bound_slot + bound_slots;
    MC_UNROLL
    for (int term = 0; term < Affine::most_terms; ++term) {
      lower.slots[term] = first_bound_slot + term;
      upper.slots[term] = first_bound_slot + Affine::most_terms + term;
    }
  }
  MC_INLINE int end_slot() const { return value_slot() + variables; }
};

struct SplitLayout {
  /// A parameter that is used often has a home in each thread, which sums what that thread adds to it.
  const int* homes = nullptr;  ///< for each parameter's slot its home's, or -1
  int home_count = 0;
  int first_cell = 0;  ///< among a thread's adjoints, of those that take one use of any other parameter
  int lanes = 0;       ///< of a thread's workspace
  TapeSize capacity, of_a_piece;
  Gather to_slots;
  /// If its first number is set, an evaluation writes each use's slot behind that, at its cell's place. Only
  /// the device can tell: compilers differ in the order in which they evaluate a function's arguments.
  int* uses = nullptr;
};

}  // namespace mc::detail
