// Up to 19 digits and their power of ten are exact in x87's long double, so one division rounds correctly to
// 64 bits. That is twice as fast as std::from_chars, which gets whatever else there is.
#include "data/plain_number.hpp"

#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>

#include "data/words.hpp"

namespace mc::detail {
namespace {

constexpr bool has_x87 =
    std::numeric_limits<long double>::digits == 64 && std::endian::native == std::endian::little;
constexpr std::ptrdiff_t most_digits = 19;

template <class Number>
constexpr auto powers_of_ten = [] {
  std::array<Number, most_digits + 1> powers{1};
  for (std::size_t index = 1; index < powers.size(); ++index) powers[index] = 10 * powers[index - 1];
  return powers;
}();

const char* append_digits(const char* text, const char* end, std::uint64_t& number) {
  for (; text != end && is_digit(*text); ++text) number = 10 * number + static_cast<unsigned>(*text - '0');
  return text;
}

/// Up to eight at a time, by joining neighbours into pairs, then fours, then the whole. It may stop after
/// 24 digits, which are too many anyway.
const char* append_many_digits(const char* text, const char* end, std::uint64_t& number) {
  constexpr int words = 3;
  if (end - text < 8 * words) return append_digits(text, end, number);
  const char* start = text;
  for (int word = 0; word < words && text == start + 8 * word; ++word) {
    std::uint64_t bytes = 0;
    std::memcpy(&bytes, start + 8 * word, 8);
    std::uint64_t digits = bytes - 0x3030303030303030;
    const auto count = static_cast<unsigned>(
                           std::countr_zero((digits | (bytes + 0x4646464646464646)) & 0x8080808080808080)) /
                       8;
    digits = digits << (32 - 4 * count) << (32 - 4 * count);
    digits = (digits * 10 + (digits >> 8U)) & 0x00FF00FF00FF00FF;
    digits = (digits * 100 + (digits >> 16U)) & 0x0000FFFF0000FFFF;
    number =
        number * powers_of_ten<std::uint64_t>[count] + ((digits * 10'000 + (digits >> 32U)) & 0xFFFFFFFF);
    text += count;
  }
  return text;
}

const char* read_fixed(const char* text, const char* end, double& value) {
  const bool is_negative = *text == '-';
  const char* first = text + static_cast<int>(is_negative);
  std::uint64_t number = 0;
  const char* point = append_digits(first, end, number);
  if (point == first) return nullptr;
  const std::ptrdiff_t whole_digits = point - first - static_cast<int>(*first == '0');
  const bool has_point = point != end && *point == '.';
  const char* stop = has_point ? append_many_digits(point + 1, end, number) : point;
  const std::ptrdiff_t decimals = has_point ? stop - point - 1 : 0;
  if (whole_digits + decimals > most_digits || (stop != end && to_lower(*stop) == 'e')) return nullptr;

  const long double quotient = static_cast<long double>(number) / powers_of_ten<long double>[decimals];
  std::uint64_t mantissa = 0;
  std::memcpy(&mantissa, &quotient, sizeof mantissa);
  // Midway between two doubles, a second rounding might go the wrong way.
  if ((mantissa & 0x7FFU) == 0x400) return nullptr;
  const auto bits = std::bit_cast<std::uint64_t>(static_cast<double>(quotient));
  value = std::bit_cast<double>(bits | static_cast<std::uint64_t>(is_negative) << 63U);
  return stop;
}

}  // namespace

const char* read_plain_number(const char* text, const char* end, double& value) {
  if (has_x87 && text != end) {
    if (const char* stop = read_fixed(text, end, value)) return stop;
  }
  const auto [stop, error] = std::from_chars(text, end, value);
  return error == std::errc() && !std::isnan(value) ? stop : nullptr;
}

}  // namespace mc::detail
