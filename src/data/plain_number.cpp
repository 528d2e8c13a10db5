// Up to 19 digits and their power of ten are exact in x87's long double, so one division rounds correctly to
// 64 bits. std::from_chars, which is slower, gets whatever else there is.
#include "data/numbers.hpp"

#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>

#ifdef __SSE4_1__
#include <smmintrin.h>
#endif

#include "base/words.hpp"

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

#ifdef __SSE4_1__
/// Up to 16 at once: moved to the vector's end, and then joined into pairs, fours and eights.
const char* append_many_digits(const char* text, const char* end, std::uint64_t& number) {
  if (end - text < 18) return append_digits(text, end, number);
  __m128i digits = _mm_sub_epi8(_mm_loadu_si128(reinterpret_cast<const __m128i*>(text)), _mm_set1_epi8('0'));
  const int are_digits = _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_min_epu8(digits, _mm_set1_epi8(9)), digits));
  const int count = std::countr_one(static_cast<unsigned>(are_digits));
  const __m128i places = _mm_setr_epi8(-16, -15, -14, -13, -12, -11, -10, -9, -8, -7, -6, -5, -4, -3, -2, -1);
  digits = _mm_shuffle_epi8(digits, _mm_add_epi8(places, _mm_set1_epi8(static_cast<char>(count))));
  digits = _mm_madd_epi16(_mm_maddubs_epi16(digits, _mm_set1_epi16(0x010A)), _mm_set1_epi32(0x00010064));
  digits = _mm_madd_epi16(_mm_packus_epi32(digits, digits), _mm_set1_epi32(0x00012710));
  const auto eights = static_cast<std::uint64_t>(_mm_cvtsi128_si64(digits));
  number =
      number * powers_of_ten<std::uint64_t>[count] + (eights & 0xFFFFFFFF) * 100'000'000 + (eights >> 32U);
  // In full precision a 17th is as likely as not, so it gets no branch.
  const unsigned next = static_cast<unsigned char>(text[count]) - unsigned{'0'};
  const auto has_next = static_cast<std::uint64_t>(next < 10);
  number += has_next * (9 * number + next);
  return append_digits(text + count + has_next, end, number);
}
#else
const char* append_many_digits(const char* text, const char* end, std::uint64_t& number) {
  return append_digits(text, end, number);
}
#endif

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
