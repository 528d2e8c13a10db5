// A batched likelihood within plain bounds, and under a model's prior.
#include <manychain/batched.hpp>
#include <manychain/model.hpp>

#include "answers.hpp"

namespace promised {
namespace {

TEST(Promise, ABatchedLikelihoodGetsAllChainsAtOnce) {
  // p is beta(3, 5), and each x is normal(1, 1).
  mc::BatchedLikelihood likelihood;
  likelihood.has_gradient = true;
  likelihood.memory = mc::BatchedLikelihood::Memory::host;
  likelihood.evaluate = [](const mc::Batch& batch) {
    EXPECT_EQ(batch.parameters, 3);
    EXPECT_EQ(batch.stream, nullptr);
    EXPECT_LT(batch.device, 0);
    for (std::int64_t chain = 0; chain < batch.chains; ++chain) {
      const double* const at = batch.positions + 3 * chain;
      batch.log_likelihoods[chain] = 2 * std::log(at[0]) + 4 * std::log1p(-at[0]) -
                                     (std::pow(at[1] - 1, 2) + std::pow(at[2] - 1, 2)) / 2;
      if (batch.gradients == nullptr) continue;
      batch.gradients[3 * chain] = 2 / at[0] - 4 / (1 - at[0]);
      for (const int k : {1, 2}) batch.gradients[3 * chain + k] = 1 - at[k];
    }
  };
  const std::vector<mc::ParameterRange> ranges{{.name = "p", .lower = 0, .upper = 1},
                                               {.name = "x", .size = 2}};
  const mc::Fit found = mc::sample_batched(ranges, likelihood, short_run());
  expect_mean(found, "p", 0.375);
  expect_mean(found, "x[2]", 1);
}

static_assert(mc::BatchedLikelihood::Memory::device != mc::BatchedLikelihood::Memory::host);

struct RatePrior {
  mc::Positive rate;

  explicit RatePrior(mc::Builder& b) : rate(b.positive("rate")) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::gamma(at(rate), 2, 1));
  }
};

TEST(Promise, AModelMayGiveABatchedLikelihoodItsPrior) {
  // After a Poisson count of 7, the rate is gamma(9, 2).
  const mc::BatchedLikelihood likelihood{.evaluate = [](const mc::Batch& batch) {
    for (std::int64_t chain = 0; chain < batch.chains; ++chain)
      batch.log_likelihoods[chain] = 7 * std::log(batch.positions[chain]) - batch.positions[chain];
  }};
  expect_mean(mc::sample_batched<RatePrior>({}, likelihood, short_run()), "rate", 4.5);
}

}  // namespace
}  // namespace promised
