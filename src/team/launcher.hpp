// Joins the other processes that mpirun or srun started.
#pragma once

#include <memory>

#include "team/team.hpp"

namespace mc::detail {

struct MpiModule {
  /// Starts MPI, and gives the team of all ranks. Throws InputError if MPI has not joined them.
  std::shared_ptr<Team> (*start)();
  void (*finish)();
};

/// This process's rank by its environment, if it is one of several. That costs nothing.
std::optional<int> launched_rank();

/// Throws InputError if this build has no MPI.
const MpiModule& load_mpi();

}  // namespace mc::detail
