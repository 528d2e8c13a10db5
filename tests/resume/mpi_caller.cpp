// A program with communicators of its own: mpi_caller DATA CHAINS RANKS_IN_A_TEAM.
#include <iostream>
#include <sstream>
#include <string>

#include <manychain/batched.hpp>
#include <manychain/mpi.hpp>
#include <manychain/regression.hpp>

#include "../support/reseeding.hpp"

namespace {

/// The mean of a tempered normal. Each rank's function gets that rank's chains alone.
double batched_mean(mc::Options options) {
  const auto normal = [](const mc::Batch& batch) {
    for (std::int64_t chain = 0; chain < batch.chains; ++chain) {
      const double x = batch.positions[chain];
      batch.log_likelihoods[chain] = -x * x / 2;
      if (batch.gradients != nullptr) batch.gradients[chain] = -x;
    }
  };
  options.tempering = mc::Tempering{.rungs = 3};
  return mc::sample_batched({{"x", -5, 5}}, {normal, true}, options).summary()["x"].mean;
}

}  // namespace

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
  mc::Options alone = options;
  alone.communicator = {};
  if (batched_mean(options) == batched_mean(alone)) line << "batched on rank " << rank << " as if alone\n";
  std::cout << line.str() << std::flush;
  MPI_Finalize();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
