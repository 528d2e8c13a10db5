// The sizes past which a formula is refused. docs/regression.md lists them.
#pragma once

#include <cstddef>

namespace mc::detail {

constexpr std::size_t max_formula_tokens = 100'000;
/// Of parentheses, and of functions.
constexpr std::size_t max_formula_depth = 100;
/// In one interaction or grouping.
constexpr std::size_t max_term_variables = 20;
/// The terms that are handled while a formula is multiplied out, repeats included.
constexpr std::size_t max_expanded_terms = 1'000'000;
/// The most terms of a formula, and the most columns of its design.
constexpr std::size_t max_coefficients = 10'000;
constexpr std::size_t max_factor_levels = 2'000;
constexpr std::size_t max_design_values = 500'000'000;
/// Offsets, groupings and smooths together.
constexpr std::size_t max_special_terms = 100;
constexpr std::size_t max_group_effects = 30;
/// Of a response, and of one that has a linear predictor for each.
constexpr std::size_t max_ordered_categories = 100, max_categories = 30;
/// Over all groupings.
constexpr std::size_t max_groups = 1'000'000;

}  // namespace mc::detail
