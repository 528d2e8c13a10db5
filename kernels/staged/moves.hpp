// The moves that can be staged.
#pragma once

#include <manychain/kernels/moves/ensemble.hpp>
#include <manychain/kernels/moves/hamiltonian.hpp>
#include <manychain/kernels/moves/langevin.hpp>
#include <manychain/kernels/moves/no_u_turn.hpp>
#include <manychain/kernels/moves/random_walk.hpp>
#include <manychain/kernels/staged/tick.hpp>

namespace mc::detail {

/// The result of make(task), for the move's tick.
template <class Make>
Kernel of_staged_move(Move move, Make make) {
  if (move == Move::hmc) return make(Tick<Hamiltonian>());
  if (move == Move::nuts) return make(Tick<NoUTurn>());
  if (move == Move::stretch) return make(Tick<Stretch>());
  if (move == Move::differential) return make(Tick<Differential>());
  return move == Move::mala ? make(Tick<Langevin>()) : make(Tick<RandomWalk>());
}

}  // namespace mc::detail
