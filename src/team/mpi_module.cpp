// The one part of the product that is linked to MPI.
#include <chrono>
#include <thread>

#include <manychain/mpi.hpp>

#include "team/launcher.hpp"

namespace {

mc::Communicator start() {
  int level = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &level);
  return mc::communicator(MPI_COMM_WORLD);
}

/// The ranks meet first, since Open MPI's mpirun may crash or hang if one gives up within MPI_Finalize.
void finish() {
  MPI_Request meeting = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &meeting);
  for (int have_met = 0; MPI_Test(&meeting, &have_met, MPI_STATUS_IGNORE) == MPI_SUCCESS && have_met == 0;)
    std::this_thread::sleep_for(std::chrono::microseconds(200));
  MPI_Finalize();
}

}  // namespace

extern "C" const mc::detail::MpiModule manychain_mpi_module{start, finish};
