// Reads the values of options, strictly. Each function throws an InputError that names `option`.
#pragma once

#include <array>
#include <charconv>
#include <cmath>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <manychain/fit.hpp>
#include <manychain/options.hpp>

namespace mc::detail {

// The words of each enum that an option takes, in the order of its values.
constexpr auto words_of(Backend /*type*/) { return std::array{"auto", "cuda", "cpu"}; }
constexpr auto words_of(Precision /*type*/) { return std::array{"auto", "single", "double"}; }
constexpr auto words_of(Reparameterize /*type*/) { return std::array{"auto", "none"}; }
constexpr auto words_of(mc::Algorithm /*type*/) { return std::array{"mcmc", "nested", "smc"}; }
constexpr auto words_of(Tempering::Reference /*type*/) { return std::array{"auto", "prior", "fitted"}; }
constexpr auto words_of(Compile /*type*/) { return std::array{"auto", "never", "always"}; }
constexpr auto words_of(Steps /*type*/) { return std::array{"auto", "normal", "student", "uniform"}; }
constexpr auto words_of(Format /*type*/) { return std::array{"csv", "stan", "netcdf"}; }
constexpr auto words_of(Swaps /*type*/) { return std::array{"even-odd", "random-even-odd", "random-pair"}; }
constexpr auto words_of(Tempered /*type*/) { return std::array{"auto", "likelihood", "density"}; }

/// In the order that the help lists them.
template <class Enum>
std::vector<Enum> choices_of(Enum type) {
  std::vector<Enum> choices;
  while (choices.size() < words_of(type).size()) choices.push_back(static_cast<Enum>(choices.size()));
  return choices;
}
constexpr auto choices_of(Move /*type*/) {
  return std::array{Move::automatic,
#define MC_MOVE(name, Type) Move::name,
#include <manychain/kernels/moves/list.hpp>

#include "base/messages.hpp"
                    Move::gibbs, Move::perfect, Move::reversible_jump, Move::model};
}

/// "auto, cuda or cpu".
template <class Choices>
std::string listed(const Choices& choices) {
  std::string text;
  for (std::size_t index = 0; index < choices.size(); ++index) {
    if (index > 0) text += index + 1 == choices.size() ? " or " : ", ";
    text += name(choices[index]);
  }
  return text;
}

template <class Choices>
auto parse_choice(std::string_view option, std::string_view text, const Choices& choices) {
  for (const auto& choice : choices) {
    if (name(choice) == text) return choice;
  }
  refuse("{} must be {}, not '{}'", option, listed(choices), text);
}

/// One character, or a word for one that is awkward to type.
inline char parse_character(std::string_view option, std::string_view text) {
  if (text == "tab" || text == "\\t") return '\t';
  if (text == "space") return ' ';
  if (text.size() != 1) refuse("{} must be one character, not '{}'", option, text);
  return text.front();
}

inline double parse_real(std::string_view option, std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc() && end == text.data() + text.size()) return value;
  refuse("{} takes numbers, and '{}' is not one", option, text);
}

/// Between commas, with or without spaces.
inline std::vector<std::string_view> items_of(std::string_view text) {
  std::vector<std::string_view> items;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(',', start), text.size());
    std::string_view item = text.substr(start, end - start);
    while (item.starts_with(' ')) item.remove_prefix(1);
    while (item.ends_with(' ')) item.remove_suffix(1);
    items.push_back(item);
    start = end + 1;
  }
  return items;
}

/// Digits, or a whole number with an exponent, such as 1e5.
template <class Integer>
Integer parse_whole(std::string_view option, std::string_view text) {
  const auto read_whole_text = [text](auto& value) {
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    return error == std::errc() && end == text.data() + text.size();
  };
  if (Integer exact = 0; read_whole_text(exact)) return exact;

  double real = 0;
  const bool may_be_thousands = text.ends_with(".000");
  if (!read_whole_text(real) || !std::isfinite(real) || real != std::floor(real) || may_be_thousands)
    refuse("{} must be a whole number, not '{}'", option, text);
  if (real < 0) refuse("{} cannot be negative, but is {}", option, text);
  constexpr double first_inexact = 0x1p53;
  if (real >= first_inexact || !std::in_range<Integer>(static_cast<std::int64_t>(real)))
    refuse("{} {} is too large", option, text);
  return static_cast<Integer>(real);
}

/// Reads a value of any type that an option has. A list is between commas, and is added to.
template <class T>
void parse_into(std::string_view option, std::string_view text, T& value) {
  if constexpr (std::is_enum_v<T>) {
    value = parse_choice(option, text, choices_of(T()));
  } else if constexpr (std::is_same_v<T, char>) {
    value = parse_character(option, text);
  } else if constexpr (std::is_integral_v<T>) {
    value = parse_whole<T>(option, text);
  } else if constexpr (std::is_floating_point_v<T>) {
    value = parse_real(option, text);
  } else if constexpr (std::is_assignable_v<T&, std::string_view> && !requires { value.has_value(); }) {
    value = text;
  } else if constexpr (requires { value.has_value(); }) {
    parse_into(option, text, value.emplace());
  } else if constexpr (std::is_same_v<T, std::vector<DensityPoint>>) {
    const std::size_t equals = text.rfind('=');
    if (equals == std::string::npos) refuse("{} takes NAME=X, such as sigma=1.5, not '{}'", option, text);
    for (const std::string_view item : items_of(text.substr(equals + 1)))
      value.push_back({std::string(text.substr(0, equals)), parse_real(option, item)});
  } else {
    for (const std::string_view item : items_of(text)) parse_into(option, item, value.emplace_back());
  }
}

}  // namespace mc::detail
