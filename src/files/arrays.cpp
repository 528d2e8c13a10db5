// Reads the indices in variables' names.
#include "files/arrays.hpp"

#include <algorithm>
#include <charconv>
#include <map>

namespace mc::detail {
namespace {

/// {1, 2} for "1,2". Empty unless they are all whole numbers from 1, written plainly.
std::vector<std::size_t> indices_in(std::string_view label) {
  std::vector<std::size_t> indices;
  const char* end = label.data() + label.size();
  for (const char* at = label.data(); at < end && *at != '0';) {
    const auto [stop, error] = std::from_chars(at, end, indices.emplace_back());
    if (error != std::errc() || (stop != end && *stop != ',')) break;
    if (stop == end) return indices;
    at = stop + 1;
  }
  return {};
}

/// Gives a labelled vector its true shape, if its labels fill a grid.
void find_grid(VariableArray& array) {
  std::map<std::vector<std::size_t>, std::size_t> ordered;
  std::vector<std::size_t> shape(indices_in(array.labels.front()).size());
  for (std::size_t index = 0; index < array.labels.size(); ++index) {
    const std::vector<std::size_t> indices = indices_in(array.labels[index]);
    if (indices.empty() || indices.size() != shape.size()) return;
    for (std::size_t axis = 0; axis < shape.size(); ++axis)
      shape[axis] = std::max(shape[axis], indices[axis]);
    ordered[indices] = array.elements[index];
  }
  double cells = 1;
  for (const std::size_t size : shape) cells *= static_cast<double>(size);
  if (ordered.size() != array.labels.size() || cells != static_cast<double>(ordered.size())) return;
  array.shape = shape;
  array.labels.clear();
  array.elements.clear();
  for (const auto& entry : ordered) array.elements.push_back(entry.second);
}

}  // namespace

std::vector<VariableArray> arrays_of(const std::vector<std::string>& variables) {
  std::vector<VariableArray> arrays;
  std::map<std::string, std::size_t> places;
  for (std::size_t index = 0; index < variables.size(); ++index) {
    const std::string& variable = variables[index];
    const std::size_t open = variable.find('[');
    if (open == 0 || open == std::string::npos || !variable.ends_with(']')) {
      arrays.push_back({variable, {}, {}, {index}});
      continue;
    }
    const auto [place, is_new] = places.try_emplace(variable.substr(0, open), arrays.size());
    if (is_new) arrays.push_back({place->first, {0}, {}, {}});
    VariableArray& array = arrays[place->second];
    ++array.shape.front();
    array.labels.push_back(variable.substr(open + 1, variable.size() - open - 2));
    array.elements.push_back(index);
  }
  for (const auto& place : places) find_grid(arrays[place.second]);
  return arrays;
}

std::string claim_name(const std::string& name, std::set<std::string>& taken) {
  std::string unique = name;
  for (int copy = 2; !taken.insert(unique).second; ++copy) unique = name + "_" + std::to_string(copy);
  return unique;
}

}  // namespace mc::detail
