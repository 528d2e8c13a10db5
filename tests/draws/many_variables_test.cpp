// A table of many sound variables passes, and one bad variable among them still fails it.
#include <gmock/gmock.h>

#include <algorithm>
#include <string>

#include <manychain/summary.hpp>

#include "diagnostics/samples.hpp"
#include "draws/summarise.hpp"

namespace mc::test {
namespace {

Draws autoregressions(std::size_t variables, std::size_t chains, std::size_t length, double rho,
                      unsigned seed) {
  Draws draws{{}, chains, length, autoregression(variables * chains, length, rho, seed)};
  for (std::size_t index = 0; index < variables; ++index)
    draws.variables.push_back("x" + std::to_string(index));
  return draws;
}

TEST(ManyVariables, ThatAreSoundPass) {
  int beyond_usual_limits = 0;
  for (unsigned seed = 1; seed <= 2; ++seed) {
    for (const Draws& draws :
         {autoregressions(1000, 4, 250, 0, seed), autoregressions(500, 4, 1000, 0.6, seed),
          autoregressions(1000, 50, 20, 0, seed)}) {
      const Summary summary = summarize(draws);
      EXPECT_THAT(detail::status_warnings(summary), testing::IsEmpty())
          << draws.chains << " x " << draws.draws;
      beyond_usual_limits += detail::status_notices(summary, draws).empty() ? 0 : 1;
    }
  }
  EXPECT_GT(beyond_usual_limits, 0) << "the usual limits would have passed them too";
}

TEST(ManyVariables, DoNotHideABadOne) {
  Draws draws = autoregressions(1000, 4, 250, 0, 1);
  for (std::size_t draw = 0; draw < 250; ++draw) draws.values[draw] += 0.7;
  const std::vector<double> slow = autoregression(4, 250, 0.7);
  std::copy(slow.begin(), slow.end(), draws.values.begin() + 1000);
  const Summary summary = summarize(draws);
  EXPECT_NE(summary["x0"].status, "ok");
  EXPECT_NE(summary["x1"].status, "ok");
  EXPECT_EQ(std::count_if(summary.rows.begin(), summary.rows.end(),
                          [](const Estimate& row) { return row.status != "ok"; }),
            2);
}

TEST(ManyVariables, DoNotExcuseTooFewDraws) {
  EXPECT_THAT(detail::status_warnings(summarize(autoregressions(1000, 4, 75, 0, 1))),
              testing::Contains(testing::HasSubstr("effective sample size")));
}

}  // namespace
}  // namespace mc::test
