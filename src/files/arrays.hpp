// Gathers variables such as m[1,2] and group[level] into arrays, for the formats that have them.
#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <vector>

#include <manychain/fit.hpp>

namespace mc::detail {

struct VariableArray {
  std::string name;
  std::vector<std::size_t> shape;     ///< empty for a scalar
  std::vector<std::string> labels;    ///< of the one dimension, unless the indices fill a grid from 1
  std::vector<std::size_t> elements;  ///< places among the variables, last index fastest
};

/// In the order of their first elements.
std::vector<VariableArray> arrays_of(const std::vector<std::string>& variables);

/// Adds `name` to `taken`, with a number after it if it is there already, and returns it.
std::string claim_name(const std::string& name, std::set<std::string>& taken);

}  // namespace mc::detail
