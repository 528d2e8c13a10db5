// Numbers and missing values, as they are written in cells.
#pragma once

#include <optional>
#include <string_view>

#include "data/records.hpp"

namespace mc::detail {

/// From here on, a double no longer holds every whole number.
constexpr double largest_exact_integer = 0x1p53;

struct NumberStyle {
  char decimal = '.';
  bool certain = true;  ///< only then may the other mark separate thousands
};

bool is_missing(std::string_view cell);

/// Infinities are numbers; NaN is not.
std::optional<double> parse_number(std::string_view cell, NumberStyle style = {'.', false});

/// With either decimal mark.
bool is_number(std::string_view cell);

/// Finds the decimal mark from the cells that can be read in only one way.
NumberStyle detect_number_style(Records body, Text& text);

}  // namespace mc::detail
