// Joins the other processes that mpirun or srun started, and watches this one.
#pragma once

#include <functional>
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

/// Shuts MPI down, which waits for every rank. No pulses go round by then, so after `seconds` another thread
/// calls `give_up`, which must end the process.
void finish_mpi(const MpiModule& mpi, double seconds, const std::function<void()>& give_up);

/// Turns the death of a rank into an error. A launcher would report only the signal, under its own status.
/// Forks, so call it before any thread starts. It returns in the child. The parent passes SIGINT and SIGTERM
/// on, and exits as the child does, or throws RunError if the child crashed or was killed.
void go_on_watched(int rank);

}  // namespace mc::detail
