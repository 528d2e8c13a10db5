// A caller's communicator, here of one rank.
#include <manychain/mpi.hpp>

#include "doses.hpp"

namespace promised {
namespace {

TEST(Promise, ACommunicatorChangesNoDraw) {
  ASSERT_EQ(MPI_Init(nullptr, nullptr), MPI_SUCCESS);
  {
    mc::Options options = short_run();
    options.communicator = mc::communicator(MPI_COMM_WORLD);
    EXPECT_EQ(fit_doses(options).draws().values, fit_doses(short_run()).draws().values);
  }
  MPI_Finalize();
}

}  // namespace
}  // namespace promised
