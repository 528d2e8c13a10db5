// A Stan program, from a caller's own program.
#include <gtest/gtest.h>

#include <manychain/error.hpp>
#include <manychain/stan.hpp>

#include "support/scratch_folder.hpp"

TEST(PromiseOfStan, AProgramIsSampledWithItsData) {
  const mc::test::ScratchFolder folder;
  const auto file = folder.write(
      "mean.stan",
      "data { real y; } parameters { real mu; } model { mu ~ normal(0, 1); y ~ normal(mu, 1); }");
  const mc::Fit fit = mc::sample_stan(
      file, mc::Data().set("y", 3), {.seed = 1, .backend = mc::Backend::cpu, .compile = mc::Compile::never});
  EXPECT_NEAR(fit.summary()["mu"].mean, 1.5, 5 * fit.summary()["mu"].mcse_mean);
  EXPECT_EQ(mc::name(mc::Compile::automatic), "auto");
  EXPECT_EQ(mc::name(mc::Compile::always), "always");
  EXPECT_THROW(mc::sample_stan(file), mc::InputError);

  const mc::Fit prior = mc::sample_stan(
      file, mc::Data().set("y", 3),
      {.seed = 1, .backend = mc::Backend::cpu, .compile = mc::Compile::never, .prior_only = true});
  EXPECT_NEAR(prior.summary()["mu"].mean, 0, 5 * prior.summary()["mu"].mcse_mean);
}
