// Ladders and schedules that are set by hand.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "support/posterior.hpp"
#include "tempering/paths.hpp"

namespace mc::test {
namespace {

using Pairs = std::vector<std::pair<int, int>>;

Fit run_gaussian(const Tempering& tempering, int dimension = 2, bool evidence = false) {
  return detail::run(path_program(Path::gaussian, dimension), {.chains = 256,
                                                               .draws = 200,
                                                               .seed = 1,
                                                               .backend = Backend::cpu,
                                                               .tempering = tempering,
                                                               .evidence = evidence});
}

void expect_refused(const Tempering& tempering, const char* cause, bool evidence = false) {
  EXPECT_THAT([&] { run_gaussian(tempering, 2, evidence); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr(cause)));
}

TEST(ByHand, TheClassicalSchemeIsRight) {
  const Fit fit = run_gaussian({.ladder = {1, 1. / 2, 1. / 3},
                                .tempered = Tempered::density,
                                .swaps = Swaps::random_pair,
                                .moves_per_swap = 2});
  EXPECT_EQ(fit.run().tempering->ladder, (std::vector{1. / 3, 1. / 2, 1.0}));
  EXPECT_EQ(fit.run().tempering->moves_per_swap, 2);
  EXPECT_TRUE(converges_to(fit, {{"x[1]", 0, std::sqrt(0.1)}}));
  // For a normal in two dimensions, the rate is 2 / (1 + the ratio of the powers).
  EXPECT_NEAR(fit.run().tempering->swap_rates[1], 2. / 3, allowed_errors * 0.5 / std::sqrt(256 * 200));
}

TEST(ByHand, TheNumberOfRungsIsHonoured) {
  EXPECT_EQ(run_gaussian({.rungs = 17}).run().tempering->ladder.size(), 17U);
}

TEST(ByHand, AUsersScheduleIsCarriedOut) {
  const auto ends_only = [](std::int64_t /*scan*/, int rungs) { return Pairs{{0, rungs - 1}}; };
  const Fit fit = run_gaussian({.ladder = {0, 0.3, 1}, .schedule = ends_only});
  EXPECT_TRUE(converges_to(fit, {{"x[1]", 0, std::sqrt(0.1)}}));
  // The ends swap at the rate 2 / 11, and each swap ends a trip.
  EXPECT_NEAR(static_cast<double>(fit.run().tempering->round_trips) / (256 * 200), 2. / 11,
              allowed_errors * 0.5 / std::sqrt(256 * 200));
  EXPECT_EQ(fit.run().tempering->swaps, "custom");
}

TEST(ByHand, TooFewRoundTripsFailTheVerdict) {
  EXPECT_THAT(run_gaussian({.ladder = {0, 1}}, 30).verdict(),
              testing::AllOf(testing::HasSubstr("round trips"), testing::HasSubstr("more rungs")));
  EXPECT_FALSE(run_gaussian({.schedule = [](std::int64_t, int) { return Pairs(); }}).converged());
}

TEST(ByHand, WhatCannotWorkIsRefused) {
  expect_refused({.ladder = {1}}, "from 2 to 256");
  expect_refused({.ladder = {1, 2, 4}}, "1 / T");
  expect_refused({.ladder = {0, std::nan(""), 1}}, "from 0 to 1");
  expect_refused({.ladder = {0, 0.5, 0.5, 1}}, "none repeated");
  expect_refused({.ladder = {0, 0.6, 0.5, 1}}, "must rise");
  expect_refused({.ladder = {0, 0.5}}, "one end must be 1");
  expect_refused({.rungs = 3, .ladder = {0, 1}}, "asks for 3");
  expect_refused({.rungs = 1}, "from 2 to 256 rungs");
  expect_refused({.moves_per_swap = 0}, "--moves-per-swap");
  expect_refused({.ladder = {0, 1}, .tempered = Tempered::density}, "improper");
  expect_refused({.ladder = {0.1, 1}}, "add the power 0", true);
  expect_refused({.tempered = Tempered::density}, "path from the prior", true);
  expect_refused({.schedule = [](std::int64_t, int) { return Pairs{{0, 1}, {1, 2}}; }}, "rung 1 twice");
  expect_refused({.schedule = [](std::int64_t, int rungs) { return Pairs{{0, rungs}}; }}, "does not exist");
}

}  // namespace
}  // namespace mc::test
