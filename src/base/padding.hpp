// A level is named as its code is spelt, and 0.1.0 named it by its number. Programs that ask so still find
// it.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace mc::detail {

/// A name without the zeros that only pad its numbers: "month01" is "month1", and "dose0.50" is "dose0.5".
inline std::string without_padding(std::string_view name) {
  constexpr std::string_view decimal_digits = "0123456789";
  const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
  std::string bare;
  while (!name.empty()) {
    const bool is_run = is_digit(name.front());
    std::string_view piece = name.substr(0, is_run ? name.find_first_not_of(decimal_digits) : 1);
    name.remove_prefix(piece.size());
    const bool is_fraction = bare.size() > 1 && bare.back() == '.' && is_digit(bare[bare.size() - 2]);
    if (is_run && is_fraction) {
      piece = piece.substr(0, piece.find_last_not_of('0') + 1);
      if (piece.empty()) bare.pop_back();
    } else if (is_run) {
      piece.remove_prefix(std::min(piece.find_first_not_of('0'), piece.size() - 1));
    }
    bare += piece;
  }
  return bare;
}

}  // namespace mc::detail
