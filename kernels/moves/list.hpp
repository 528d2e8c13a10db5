// The one list of moves: MC_MOVE(name, Type) gives mc::Move::name, mc::name(block) and --move name.
// With MC_MOVE defined it expands the list, and without it includes the moves. So it has no guard.
#ifdef MC_MOVE
MC_MOVE(hmc, Hamiltonian)
MC_MOVE(mala, Langevin)
MC_MOVE(random_walk, RandomWalk)
MC_MOVE(independence, Independence)
MC_MOVE(tailored, Tailored)
MC_MOVE(accept_reject, AcceptReject)
MC_MOVE(multiple_try, MultipleTry)
MC_MOVE(pcn, CrankNicolson)
MC_MOVE(slice, Slice)
MC_MOVE(adaptive_rejection, AdaptiveRejection)
MC_MOVE(adaptive_rejection_metropolis, AdaptiveRejectionMetropolis)
MC_MOVE(nuts, NoUTurn)
MC_MOVE(stretch, Stretch)
MC_MOVE(differential, Differential)
#undef MC_MOVE
#else
#include <manychain/kernels/moves/accept_reject.hpp>
#include <manychain/kernels/moves/adaptive_rejection.hpp>
#include <manychain/kernels/moves/crank_nicolson.hpp>
#include <manychain/kernels/moves/ensemble.hpp>
#include <manychain/kernels/moves/hamiltonian.hpp>
#include <manychain/kernels/moves/independence.hpp>
#include <manychain/kernels/moves/langevin.hpp>
#include <manychain/kernels/moves/multiple_try.hpp>
#include <manychain/kernels/moves/no_u_turn.hpp>
#include <manychain/kernels/moves/random_walk.hpp>
#include <manychain/kernels/moves/slice.hpp>
#endif
