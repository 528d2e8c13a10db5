// The expressions of --function.
#include "draws/function.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include <manychain/error.hpp>
#include <manychain/summary.hpp>

#include "data/capped.hpp"

namespace mc::test {
namespace {

Draws with_function(const std::string& definition) {
  Draws draws{{"a", "m[1,2]", "x:y z", "lost"}, 1, 1, {2, 3, 5, Estimate::undefined}};
  detail::add_function(draws, definition);
  return draws;
}

TEST(Function, FollowsRsPrecedence) {
  for (const auto& [text, value] :
       std::vector<std::pair<const char*, double>>{{"1 + a * m[1, 2]", 7},
                                                   {"(1 + a) * `x:y z`", 15},
                                                   {"8 - a - 1", 5},
                                                   {"8 / a / 2", 2},
                                                   {"-a^2", -4},
                                                   {"a^3^2", 512},
                                                   {"a^-1 * 4", 2},
                                                   {"1e-1*a", 0.2},
                                                   {"a + 1 >= 3", 1},
                                                   {"a > 1 | a > 3 & a < 0", 1},
                                                   {"!a == 3", 1},
                                                   {"a != 2", 0},
                                                   {"log(exp(a)) + sqrt(abs(-9))", 5},
                                                   {"plogis(log(3))", 0.75},
                                                   {"pnorm(1.959963984540054)", 0.975}}) {
    EXPECT_NEAR(with_function(text).values.back(), value, 1e-12) << text;
  }
  EXPECT_TRUE(std::isnan(with_function("lost > 0").values.back()));
}

TEST(Function, IsNamedOrNamesItself) {
  EXPECT_EQ(with_function("odds = a == 2").variables.back(), "odds");
  for (const char* text : {"a == 2", "a<=2", "a!=2"}) EXPECT_EQ(with_function(text).variables.back(), text);
}

TEST(Function, IsRefusedWithThePlace) {
  for (const auto& [text, cause] :
       std::vector<std::pair<std::string, const char*>>{{"a +", "at its end"},
                                                        {"(a", "')'"},
                                                        {"a 2", "an operator at '2'"},
                                                        {"b", "no variable 'b'"},
                                                        {"epx(a)", "Did you mean 'exp'"},
                                                        {"m[1", "closing ]"},
                                                        {"a=1", "already"}}) {
    const std::string& definition = text;
    EXPECT_THAT([&] { with_function(definition); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr(cause)));
  }
}

TEST(Function, IsRefusedPastItsNesting) {
  EXPECT_NO_THROW(with_function(repeated("(", 100) + "a" + repeated(")", 100)));
  for (const char* opening : {"(", "-", "a^", "exp("}) {
    expect_quick_refusal([&] { with_function(repeated(opening, 1'000'000)); },
                         "less nesting than the limit, 100");
  }
}

}  // namespace
}  // namespace mc::test
