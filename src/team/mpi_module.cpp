// The one part of the product that is linked to MPI.
#include <manychain/mpi.hpp>

#include "team/launcher.hpp"

namespace {

mc::Communicator start() {
  int level = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &level);
  return mc::communicator(MPI_COMM_WORLD);
}

void finish() { MPI_Finalize(); }

}  // namespace

extern "C" const mc::detail::MpiModule manychain_mpi_module{start, finish};
