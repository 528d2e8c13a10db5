// Progress never falls without a reason.
#include <gmock/gmock.h>

#include <string>
#include <vector>

#include <manychain/regression.hpp>

#include "run/known_target.hpp"
#include "support/reseeding.hpp"

namespace mc::test {
namespace {

/// Checks each call against the one before, and returns the reasons that were given.
template <class Start>
std::vector<std::string> setbacks_of(Options options, Start start) {
  std::vector<std::string> reasons;
  Progress last;
  options.seed = 1, options.backend = Backend::cpu;
  options.progress = [&](const Progress& now) {
    if (!now.setback.empty()) {
      reasons.emplace_back(now.setback);
    } else if (now.phase == last.phase) {
      EXPECT_GE(now.fraction, last.fraction);
      EXPECT_GE(now.iterations, last.iterations);
    }
    last = now;
    return true;
  };
  start(options);
  return reasons;
}

auto running(const KnownTarget& target) {
  return [target](const Options& options) { detail::run(program_of(target), options); };
}

TEST(Setbacks, AreNoneInARunOfAFixedLength) {
  EXPECT_THAT(setbacks_of({.draws = 100}, running({})), testing::IsEmpty());
}

TEST(Setbacks, IncludeAForecastThatGrew) {
  EXPECT_THAT(setbacks_of({.chains = 64, .move = Move::random_walk}, running({.dimension = 10})),
              testing::Contains(testing::HasSubstr("needs more")));
}

TEST(Luck, ReachesTheSeedsOfTheLibrary) {
  if (reseeded(0) != 0) GTEST_SKIP() << "it sets the variable itself";
  const Options options{.chains = 4, .draws = 2, .warmup = 4, .seed = 5, .backend = Backend::cpu};
  Table table;
  table.add("y", {0.2, 1.1, 3.4});
  ::setenv(try_variable, "1", 1);
  EXPECT_EQ(detail::run(program_of({}), options).run().seed, 4294967301U);
  EXPECT_EQ(fit(table, {"y ~ 1"}, options).run().seed, 4294967301U);
  ::unsetenv(try_variable);
}

}  // namespace
}  // namespace mc::test
