// Unicode's normal forms, through utf8proc.
#include "data/unicode.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "base/words.hpp"

namespace mc::detail {
namespace {

bool has_only_ascii(std::string_view text) { return std::ranges::all_of(text, is_ascii); }

std::string normalised(std::string_view text, int options) {
  // Sorting a run of accents takes quadratic time, and no name is this long.
  constexpr std::size_t longest = 1000;
  if (text.size() > longest || has_only_ascii(text)) return std::string(text);
  utf8proc_uint8_t* bytes = nullptr;
  const auto length = utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text),
                                   &bytes, static_cast<utf8proc_option_t>(options | UTF8PROC_COMPOSE));
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owner(bytes, std::free);
  return length < 0 ? std::string(text) : std::string(bytes, bytes + length);
}

}  // namespace

std::string composed(std::string_view text) { return normalised(text, UTF8PROC_STABLE); }

bool same_name(std::string_view left, std::string_view right) {
  if (has_only_ascii(left) && has_only_ascii(right)) return equal_ignoring_case(left, right);
  return equal_ignoring_case(normalised(left, UTF8PROC_CASEFOLD), normalised(right, UTF8PROC_CASEFOLD));
}

std::string look_of(std::string_view label) {
  std::string look = normalised(label, UTF8PROC_CASEFOLD | UTF8PROC_COMPAT | UTF8PROC_IGNORE);
  look.erase(look.find_last_not_of(".,; ") + 1);
  std::transform(look.begin(), look.end(), look.begin(), to_lower);
  return look;
}

bool has_currency_sign(std::string_view text) {
  while (!text.empty()) {
    utf8proc_int32_t character = 0;
    const auto length = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                         std::ssize(text), &character);
    if (length > 0 && utf8proc_category(character) == UTF8PROC_CATEGORY_SC) return true;
    text.remove_prefix(length > 0 ? length : 1);
  }
  return false;
}

}  // namespace mc::detail
