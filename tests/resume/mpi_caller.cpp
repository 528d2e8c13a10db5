// A program with communicators of its own: mpi_caller DATA CHAINS RANKS_IN_A_TEAM.
#include <iostream>
#include <sstream>
#include <string>

#include <manychain/mpi.hpp>
#include <manychain/regression.hpp>

#include "../support/reseeding.hpp"

int main(int count, char** arguments) try {
  MPI_Init(&count, &arguments);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm own = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rank / std::stoi(arguments[3]), rank, &own);

  const mc::Table table = mc::read_table(arguments[1]);
  mc::Regression model{"cbind(infected, healthy) ~ absent", mc::Family::probit, {"normal(0, 3.162278)"}};
  const mc::Options options{.chains = std::stoi(arguments[2]),
                            .draws = 16,
                            .warmup = 60,
                            .seed = mc::test::reseeded(1),
                            .backend = mc::Backend::cpu,
                            .keep = 400,
                            .communicator = mc::communicator(own)};
  try {
    mc::fit(table, model, options);
    return 1;
  } catch (const mc::InputError&) {
    // Every rank hears of it, and the communicator serves again.
    model.formula = "cbind(infected, healthy) ~ unplanned + risk_factors + antibiotics";
  }
  const mc::Fit fit = mc::fit(table, model, options);
  std::ostringstream line;
  line << "rank " << rank << " of " << fit.run().ranks << ", " << fit.draws().chains * fit.draws().draws
       << " draws, " << std::hexfloat << fit.summary()["unplanned"].mean << ' '
       << fit.summary()["unplanned"].median << ", bytes " << fit.run().traffic.bytes << '\n';
  std::cout << line.str() << std::flush;
  MPI_Finalize();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
