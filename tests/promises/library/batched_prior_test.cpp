// A batched likelihood with a prior of its own.
#include <manychain/batched.hpp>

#include "answers.hpp"

namespace promised {
namespace {

TEST(Promise, ABatchedLikelihoodMayHaveItsPriorApart) {
  std::shared_ptr<void> kept;
  const double* first = nullptr;
  double value = 0;
  const auto normal_about = [&](double mean) {
    return [&, mean](const mc::Batch& batch) {
      if (!kept) {
        kept = *batch.owner;
        first = batch.positions;
        value = *first;
      }
      for (std::int64_t chain = 0; chain < batch.chains; ++chain)
        batch.log_likelihoods[chain] = -std::pow(batch.positions[chain] - mean, 2) / 2;
    };
  };
  const mc::BatchedLikelihood likelihood{
      .evaluate = normal_about(3), .prior = normal_about(1), .is_costly = true};
  expect_mean(mc::sample_batched({{"x"}}, likelihood, {.seed = 1}), "x", 2);
  EXPECT_EQ(*first, value);
}

}  // namespace
}  // namespace promised
