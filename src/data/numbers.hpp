// Numbers and missing values, as they are written in cells. Amounts and dates are recognised, but not read.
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

/// The fast path for the cells that programs write, such as -0.43425906448128770.
/// Reads the number at `text` exactly as std::from_chars does, and returns its end. Null if there is none, or
/// if it is NaN or out of range.
const char* read_plain_number(const char* text, const char* end, double& value);

/// Finds the decimal mark from the cells that can be read in only one way.
NumberStyle detect_number_style(Records body, Text& text);

/// A number with a currency's sign, code or short name on either side: ₹53.5, R$ 1.200,50, 12 kr, USD 7.
bool is_amount(std::string_view cell);

/// Also a few other letters beside a number with decimals, as in R 53.50.
bool may_be_amount(std::string_view cell);

/// 2024-01-31, 1/31/24, 31 Jan 2024, 2024Q1, 14:30, 2 pm, and the like.
bool is_date_or_time(std::string_view cell);

}  // namespace mc::detail
