// The parts of a sampler as the host knows them.
#pragma once

#include <string>
#include <vector>

#include <manychain/kernels/compose/launch.hpp>
#include <manychain/kernels/model/models.hpp>
#include <manychain/kernels/moves/traits.hpp>

namespace mc::detail {

struct PartPlan {
  enum class Role {
    move,      ///< one of the list
    draw,      ///< from a full conditional; its tuning is that of the walk that stands in on hot rungs
    proposal,  ///< the user's own
    jump       ///< between models; its coordinates are their indicators
  };

  std::string name{};
  Role role = Role::move;
  Move move = Move::gibbs;
  MoveSettings settings{};
  std::vector<double> center{}, covariance{};  ///< where they are fixed by hand
  double share = 1;                            ///< of the sweeps that run it
  double sweeps = 2;                           ///< in which it gets about as far as one step of HMC

  std::vector<int> coordinates{};
  std::vector<Presence> presences{};      ///< of each coordinate; empty for a model without jumps
  Route route{};                          ///< of a jump
  std::vector<std::string> indicators{};  ///< of a jump: its coordinates' names
  PlacedBlock block{};                    ///< but for its coordinates, in the back end's memory
  bool is_local = false;                  ///< its groups are moved in turn, each on its own terms
  bool is_marginal = false;
  bool is_tempered_too = false;
  bool has_density = false;  ///< a draw's is known
  bool may_reject = false;   ///< a draw that only nearly follows the conditional

  int size() const { return static_cast<int>(coordinates.size()) / block.groups; }
};

}  // namespace mc::detail
