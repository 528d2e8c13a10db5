// The shapes of a model's arrays, in messages and in the names of variables.
#pragma once

#include <fmt/format.h>

#include <string>
#include <vector>

namespace mc::detail {

/// "a number", "a vector of 3", "an array of 2 x 3".
inline std::string describe_shape(const std::vector<std::size_t>& shape) {
  if (shape.empty()) return "a number";
  return fmt::format("{} of {}", shape.size() == 1 ? "a vector" : "an array", fmt::join(shape, " x "));
}

/// Adds "m[1,1]", "m[1,2]" and so on, last index fastest. The indices from 0 in `leading` come first.
inline void add_element_names(std::vector<std::string>& names, const std::string& name,
                              const std::vector<int>& shape, std::vector<int> leading = {}) {
  std::size_t count = 1;
  for (const int size : shape) count *= size;
  for (int& index : leading) ++index;
  std::vector<int>& indices = leading;
  indices.resize(indices.size() + shape.size());
  for (std::size_t flat = 0; flat < count; ++flat) {
    std::size_t rest = flat;
    for (std::size_t back = 1; back <= shape.size(); rest /= shape[shape.size() - back++])
      indices[indices.size() - back] = static_cast<int>(rest % shape[shape.size() - back]) + 1;
    names.push_back(indices.empty() ? name : fmt::format("{}[{}]", name, fmt::join(indices, ",")));
  }
}

}  // namespace mc::detail
