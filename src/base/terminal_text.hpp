// Text for a terminal: harmless, measured in columns, and wrapped.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace mc::detail {

/// What is printed for people stays within this many columns.
inline constexpr std::size_t line_width = 100;

/// Writes control characters, and bytes that are not UTF-8, as \xNN.
std::string printable(std::string_view text);
/// The same, but line ends stay.
std::string printable_lines(std::string_view text);

/// The terminal columns that UTF-8 text takes.
std::size_t display_width(std::string_view text);
/// Cuts out the middle of a text that is wider than `width`: the ends are what tell names apart.
std::string shortened(std::string_view text, std::size_t width);
/// `lead`, then `text` broken at spaces into lines that start under its first word.
std::string wrapped(std::string_view lead, std::string_view text);

/// 1234567 as "1,234,567".
std::string grouped(std::int64_t count);
/// "1 chain" or "4,096 chains".
std::string counted(std::int64_t count, std::string_view noun);

/// Each printable name in `width` columns, and different names never as one text. One that no cut tells from
/// the others stays whole, or gets a number if it is absurdly long.
std::vector<std::string> shortened_apart(const std::vector<std::string>& names, std::size_t width);

}  // namespace mc::detail
