// What the properties share: their seed, and ways to draw a choice, a number or a text.
#pragma once

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <vector>

namespace mc::test {

/// To search further, set it yourself: RC_PARAMS='seed=2 max_success=100000'.
inline const bool is_seeded = ::setenv("RC_PARAMS", "seed=1 max_success=400", /*replace=*/0) == 0;

// Each of these shrinks towards its first value, and covers its whole range from the first case on.

inline int from_to(int least, int most) { return *rc::gen::resize(100, rc::gen::inRange(least, most + 1)); }

inline bool one_time_in(int times) { return from_to(1, times) == times; }

inline std::string one_of(const std::vector<std::string>& choices) {
  return choices[from_to(0, static_cast<int>(choices.size()) - 1)];
}

/// Any bits at all, or a value that writers treat apart.
inline double any_double() {
  const auto bits = *rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>());
  switch (from_to(0, 4)) {
    case 0: return from_to(0, 300);
    case 1: return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
    case 2: return std::array{-0.0, HUGE_VAL, -HUGE_VAL, std::nan(""), 5e-324}[bits % 5];
    case 3: return static_cast<double>(static_cast<std::int64_t>(bits)) / 1e17;
    default: return std::bit_cast<double>(bits);
  }
}

inline std::vector<double> any_doubles(std::size_t count) {
  std::vector<double> values(count);
  std::generate(values.begin(), values.end(), any_double);
  return values;
}

/// Not empty, and made of what means something to a CSV reader, a spreadsheet, Stan or JSON.
inline std::string awkward_text() {
  std::string text;
  for (int pieces = from_to(1, 4); pieces > 0; --pieces) {
    text += one_of({"a",   "B",  "1", " ",       ",",      ";",  "\t", "\n",    "\"",  "'", "=",
                    "+",   "-",  "@", "#",       "%2C",    "\\", ".",  ":",     "|",   "[", "]",
                    "[1]", "__", "é", "e\u0301", "\u00A0", "日", "NA", "chain", " is "});
  }
  return text;
}

/// All NaNs are alike, but 0 and -0 are not.
inline bool same_numbers(const std::vector<double>& left, const std::vector<double>& right) {
  return std::equal(left.begin(), left.end(), right.begin(), right.end(), [](double a, double b) {
    return std::isnan(a) ? std::isnan(b) : a == b && std::signbit(a) == std::signbit(b);
  });
}

}  // namespace mc::test
