// A formula in R's notation, with its names found in a table and its terms expanded.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include <manychain/table.hpp>

namespace mc::detail {

struct Transform {
  std::string_view name;
  double (*apply)(double);
};

/// A column, perhaps inside functions: x, log(x), factor(x).
struct Variable {
  const Table::Column* column = nullptr;
  std::string label;                         ///< as R prints it
  std::vector<const Transform*> transforms;  ///< innermost first
  bool as_factor = false;
};

/// Indices into Formula::variables, ascending. More than one is an interaction.
using Term = std::vector<std::size_t>;

struct Formula {
  std::vector<Variable> response;  ///< one, or the two of cbind()
  bool second_is_trials = false;   ///< cbind(y, n - y)
  bool has_intercept = true;
  std::vector<Variable> variables;  ///< in order of appearance; some may be in no term
  std::vector<Term> terms;          ///< in R's order: main effects, then pairs, and so on
  std::vector<Variable> offsets;
  std::vector<std::vector<Variable>> groupings;  ///< (1 | a:b) has two variables
  std::vector<std::string> notices;
};

/// The result points into `table`.
Formula parse_formula(std::string_view text, const Table& table);

}  // namespace mc::detail
