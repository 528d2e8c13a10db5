// The fast path for numbers gives the very bits that std::from_chars does.
#include "data/numbers.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <bit>
#include <charconv>
#include <cstdint>
#include <random>
#include <string>

namespace mc::test {
namespace {

/// At the end of the text, and with a row after it: the two take different paths.
testing::AssertionResult reads_as_from_chars(const std::string& number) {
  for (const std::string& text : {number, number + ",12345678901234567890123456789"}) {
    const char* end = text.data() + text.size();
    double ours = 0, expected = 0;
    const char* stop = detail::read_plain_number(text.data(), end, ours);
    const auto [expected_stop, error] = std::from_chars(text.data(), end, expected);
    const bool same = error != std::errc()
                          ? stop == nullptr
                          : stop == expected_stop &&
                                std::bit_cast<std::uint64_t>(ours) == std::bit_cast<std::uint64_t>(expected);
    if (!same) return testing::AssertionFailure() << text;
  }
  return testing::AssertionSuccess();
}

TEST(PlainNumber, OfEveryShape) {
  for (const char* text : {"",
                           "-",
                           ".",
                           "0",
                           "-0",
                           "-0.0",
                           "5.",
                           ".5",
                           "007.50",
                           "1e5",
                           "1.5E-3",
                           "1e",
                           "1e999",
                           "inf",
                           "+1",
                           "1.2.3",
                           "1.5\xC2\xA0",
                           "1.5:",
                           "1.5/",
                           "9007199254740993",
                           "9999999999999999999",
                           "18446744073709551617",
                           "0.0000000000000000001",
                           "0.1234567890123456789012345678901"}) {
    EXPECT_TRUE(reads_as_from_chars(text));
  }
}

// About one in 4000 of the long ones would be rounded wrongly without the test for a midpoint.
TEST(PlainNumber, OfRandomDigits) {
  std::mt19937_64 generator(1);
  for (int trial = 0; trial < 200'000; ++trial) {
    std::string text = fmt::format("{:020}", generator());
    text.erase(0, generator() % 4 == 0 ? generator() % 19 : generator() % 4);
    text.insert(1 + generator() % text.size(), ".");
    ASSERT_TRUE(reads_as_from_chars(trial % 2 == 0 ? text : "-" + text));
  }
}

}  // namespace
}  // namespace mc::test
