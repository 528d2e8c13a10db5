// The kernels of staged evaluation that are built into the library.
#pragma once

#include <manychain/batched.hpp>
#include <manychain/kernels/moves/hamiltonian.hpp>
#include <manychain/kernels/moves/langevin.hpp>
#include <manychain/kernels/moves/no_u_turn.hpp>
#include <manychain/kernels/moves/random_walk.hpp>

namespace mc::detail {

/// The model of plain bounds. Its declarations are all that it needs.
struct Box {
  double log_volume = 0;  ///< of the parameters that have both bounds

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(-log_volume);
  }
};

/// The result of make(move), for a move that can be staged.
template <class Make>
Kernel of_staged_move(Move move, Make make) {
  if (move == Move::hmc) return make(Hamiltonian());
  if (move == Move::nuts) return make(NoUTurn());
  return move == Move::mala ? make(Langevin()) : make(RandomWalk());
}

/// The Box's kernel, and the move's tick.
Kernels staged_cpu_kernels(Move move);
Kernels staged_cuda_kernels(Move move);

}  // namespace mc::detail
