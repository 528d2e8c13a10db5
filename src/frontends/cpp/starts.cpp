// Takes a user's starting values back to coordinates.

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include <manychain/kernels/model/inverse.hpp>

#include "base/messages.hpp"
#include "data/nearest.hpp"
#include "data/unicode.hpp"
#include "frontends/cpp/plan.hpp"

namespace mc::detail {
namespace {

/// Room for values that were typed with a few digits.
constexpr double sum_tolerance = 1e-3;

using Values = std::span<const double>;

/// What the inverse transforms take on trust: a simplex's sum, a factor's zeros and row lengths, and a
/// matrix's symmetry and diagonal.
bool has_right_form(const Declaration& declared, Values values) {
  if (declared.kind == Kind::simplex)
    return std::abs(std::accumulate(values.begin(), values.end(), -1.0)) < sum_tolerance;
  for (int k = 0; declared.is_product && k < declared.variables; ++k) {
    const int mirrored = k % declared.order * declared.order + k / declared.order;
    const double due = mirrored == k && declared.kind == Kind::correlation ? 1 : values[mirrored];
    if (!(std::abs(values[k] - due) <= sum_tolerance * std::abs(due))) return false;
  }
  for (int i = 0; !declared.is_product && i < declared.order; ++i) {
    const Values row = values.subspan(static_cast<std::size_t>(i) * declared.order, declared.order);
    const double rest = 1 - std::inner_product(row.begin(), row.begin() + i, row.begin(), 0.0);
    if (std::any_of(row.begin() + i + 1, row.end(), [](double value) { return value != 0; }) ||
        (declared.kind == Kind::correlation && !(std::abs(std::sqrt(rest) - row[i]) < sum_tolerance))) {
      return false;
    }
  }
  return true;
}

/// The part of an entry that belongs to one element of an array of parameters.
Values part_of(const Data::Entry& entry, const ModelPlan::Named& named, const ModelPlan::Named& last,
               std::size_t count) {
  std::vector<std::size_t> shape;
  std::size_t flat = 0;
  for (std::size_t axis = 0; axis < named.element.size(); ++axis) {
    shape.push_back(last.element[axis] + 1);
    flat = flat * shape.back() + named.element[axis];
  }
  shape.insert(shape.end(), named.shape.begin(), named.shape.end());
  const bool is_lone = entry.values.size() == 1 && count == 1 && named.element.empty();
  if ((entry.shape != shape && !is_lone) || entry.values.size() < count) {
    refuse("the starting value of '{}' is {}, but the parameter is {}.", named.name,
           describe_shape(entry.shape), describe_shape(shape));
  }
  return Values(entry.values).subspan(flat * count, count);
}

/// A table's column may be in another letter case, if only one parameter matches it.
std::string parameter_of(const std::string& name, const std::vector<std::string>& known, const Data& start) {
  if (std::ranges::find(known, name) != known.end()) return name;
  std::vector<std::string> matches;
  std::copy_if(known.begin(), known.end(), std::back_inserter(matches), [&](const std::string& parameter) {
    return same_name(parameter, name) && start.contains(parameter) && &start.at(parameter) == &start.at(name);
  });
  if (matches.size() == 1) return matches.front();
  refuse("there is a starting value for '{}', but no such parameter.{}", name, did_you_mean(name, known));
}

}  // namespace

std::vector<double> unconstrain(const ModelPlan& plan, const Data& start) {
  std::map<std::string, const ModelPlan::Named*> last_of;
  std::vector<std::string> known;
  for (const ModelPlan::Named& named : plan.names) {
    if (last_of.insert_or_assign(named.name, &named).second) known.emplace_back(named.name);
  }
  std::set<std::string> given;
  for (const std::string& name : start.names()) given.insert(parameter_of(name, known, start));

  std::vector<double> position(plan.coordinates, math::not_a_number);
  std::vector<double> slots(plan.slots, math::not_a_number);
  for (std::size_t index = 0; index < plan.declarations.size(); ++index) {
    const Declaration& declared = plan.declarations[index];
    const ModelPlan::Named& named = plan.names[index];
    if (declared.kind == Kind::derived || !given.contains(named.name)) continue;
    if (std::isnan(value_of_bound<double>(declared.lower, {slots.data()}) +
                   value_of_bound<double>(declared.upper, {slots.data()}))) {
      refuse("a bound of '{}' depends on another parameter, so give that a starting value too.", named.name);
    }
    const Values values = part_of(start.at(named.name), named, *last_of[named.name], declared.variables);
    if (std::ranges::any_of(values, [](double value) { return std::isnan(value); }))
      refuse("a starting value of '{}' is missing. Fill it in, or leave that name out.", named.name);
    std::copy(values.begin(), values.end(), slots.begin() + declared.value_slot());
    untransform<double>(declared, {slots.data()}, {position.data()});
    const Values free = Values(position).subspan(declared.first_coordinate, declared.coordinates);
    if (!has_right_form(declared, values) ||
        !std::ranges::all_of(free, [](double value) { return std::isfinite(value); })) {
      refuse("the starting value of '{}' does not lie strictly inside its constraints.", named.name);
    }
  }
  return position;
}

}  // namespace mc::detail
