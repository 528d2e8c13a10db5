// Reads the values of options, strictly. Each function throws an InputError that names `option`.
#pragma once

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cmath>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <manychain/error.hpp>
#include <manychain/fit.hpp>
#include <manychain/options.hpp>
#include <manychain/regression.hpp>

namespace mc::cli {

inline constexpr std::array backends{Backend::automatic, Backend::cuda, Backend::cpu};
inline constexpr std::array precisions{Precision::automatic, Precision::float32, Precision::float64};
inline constexpr std::array moves{Move::automatic,
#define MC_MOVE(name, Type) Move::name,
#include <manychain/kernels/moves/list.hpp>
                                  Move::gibbs, Move::perfect, Move::reversible_jump, Move::model};
inline constexpr std::array step_kinds{Steps::automatic, Steps::normal, Steps::student, Steps::uniform};
inline constexpr std::array formats{Format::csv, Format::stan, Format::netcdf};
inline constexpr std::array swap_schemes{Swaps::even_odd, Swaps::random_even_odd, Swaps::random_pair};
inline constexpr std::array tempered_parts{Tempered::automatic, Tempered::likelihood, Tempered::density};
inline constexpr std::array families{Family::gaussian, Family::logistic,          Family::probit,
                                     Family::poisson,  Family::negative_binomial, Family::student};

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
  const bool is_binomial = option == "--family" && (text == "binomial" || text == "bernoulli");
  throw InputError(fmt::format("{} must be {}, not '{}'{}", option, listed(choices), text,
                               is_binomial ? "; that family is logistic here" : ""));
}

/// One character, or a word for one that is awkward to type.
inline char parse_character(std::string_view option, std::string_view text) {
  if (text == "tab" || text == "\\t") return '\t';
  if (text == "space") return ' ';
  if (text.size() != 1) throw InputError(fmt::format("{} must be one character, not '{}'", option, text));
  return text.front();
}

inline double parse_real(std::string_view option, std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc() && end == text.data() + text.size()) return value;
  throw InputError(fmt::format("{} takes numbers, and '{}' is not one", option, text));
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

inline std::vector<double> parse_reals(std::string_view option, std::string_view text) {
  std::vector<double> values;
  for (const std::string_view item : items_of(text)) values.push_back(parse_real(option, item));
  return values;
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
  if (!read_whole_text(real) || !std::isfinite(real) || real != std::floor(real) || may_be_thousands) {
    throw InputError(fmt::format("{} must be a whole number, not '{}'", option, text));
  }
  if (real < 0) throw InputError(fmt::format("{} cannot be negative, but is {}", option, text));
  constexpr double first_inexact = 0x1p53;
  if (real >= first_inexact || !std::in_range<Integer>(static_cast<std::int64_t>(real))) {
    throw InputError(fmt::format("{} {} is too large", option, text));
  }
  return static_cast<Integer>(real);
}

}  // namespace mc::cli
