// Takes a user's starting values back to coordinates: the inverses of kernels/model/transforms.hpp.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include <manychain/error.hpp>

#include "data/nearest.hpp"
#include "model/plan.hpp"

namespace mc::detail {
namespace {

/// Room for values that were typed with a few digits.
constexpr double sum_tolerance = 1e-3;

using Values = std::span<const double>;

std::vector<double> of_simplex(Values values) {
  std::vector<double> free(values.size() - 1);
  double rest = values.back();
  for (std::size_t k = free.size(); k-- > 0; rest += values[k]) {
    free[k] = std::log(values[k] / rest * static_cast<double>(free.size() - k));
  }
  if (!(std::abs(rest - 1) < sum_tolerance)) free.push_back(math::not_a_number);
  return free;
}

std::vector<double> of_factor(Values values, int order, bool is_correlation) {
  std::vector<double> free;
  for (int i = 0; i < order; ++i) {
    const Values row = values.subspan(static_cast<std::size_t>(i) * order, order);
    double rest = 1;
    for (int j = 0; j < i; ++j) {
      free.push_back(is_correlation ? std::atanh(row[j] / std::sqrt(rest)) : row[j]);
      rest -= row[j] * row[j];
    }
    if (!is_correlation) free.push_back(std::log(row[i]));
    const bool is_lower =
        std::all_of(row.begin() + i + 1, row.end(), [](double value) { return value == 0; });
    if (!is_lower || (is_correlation && !(std::abs(std::sqrt(rest) - row[i]) < sum_tolerance))) {
      free.push_back(math::not_a_number);
    }
  }
  return free;
}

/// Values that break the constraint give a coordinate that is not finite.
std::vector<double> coordinates_of(const Declaration& declared, Values values, double lower, double upper) {
  if (declared.kind == Kind::simplex) return of_simplex(values);
  if (declared.order > 0) return of_factor(values, declared.order, declared.kind == Kind::correlation);
  std::vector<double> free;
  for (const double value : values) {
    switch (declared.kind) {
      case Kind::above: free.push_back(std::log(value - lower)); break;
      case Kind::below: free.push_back(std::log(upper - value)); break;
      case Kind::between: free.push_back(std::log(value - lower) - std::log(upper - value)); break;
      case Kind::integer:
        free.push_back(value >= lower && value <= upper && value == std::floor(value) ? value
                                                                                      : math::not_a_number);
        break;
      case Kind::ordered:
      case Kind::ordered_above:
        free.push_back(free.empty() && declared.kind == Kind::ordered ? value : std::log(value - lower));
        lower = value;
        break;
      default: free.push_back(value);
    }
  }
  return free;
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
    throw InputError(fmt::format("the starting value of '{}' is {}, but the parameter is {}.", named.name,
                                 describe_shape(entry.shape), describe_shape(shape)));
  }
  return Values(entry.values).subspan(flat * count, count);
}

}  // namespace

std::vector<double> unconstrain(const ModelPlan& plan, const Data& start) {
  std::map<std::string, const ModelPlan::Named*> last_of;
  std::vector<std::string> known;
  for (const ModelPlan::Named& named : plan.names) {
    if (last_of.insert_or_assign(named.name, &named).second) known.emplace_back(named.name);
  }
  for (const std::string& name : start.names()) {
    if (!last_of.contains(name)) {
      throw InputError(fmt::format("there is a starting value for '{}', but no such parameter.{}", name,
                                   did_you_mean(name, known)));
    }
  }

  std::vector<double> position(plan.coordinates, math::not_a_number);
  std::vector<double> slots(plan.slots, math::not_a_number);
  for (std::size_t index = 0; index < plan.declarations.size(); ++index) {
    const Declaration& declared = plan.declarations[index];
    const ModelPlan::Named& named = plan.names[index];
    if (declared.kind == Kind::derived || !start.contains(named.name)) continue;
    const auto bound = [&](const Affine& affine) {
      double total = affine.constant;
      for (int k = 0; k < affine.terms; ++k) total += affine.factors[k] * slots[affine.slots[k]];
      if (std::isnan(total)) {
        throw InputError(fmt::format(
            "a bound of '{}' depends on another parameter, so give that a starting value too.", named.name));
      }
      return total;
    };
    const Values values = part_of(start.at(named.name), named, *last_of[named.name], declared.variables);
    const std::vector<double> free =
        coordinates_of(declared, values, bound(declared.lower), bound(declared.upper));
    if (!std::all_of(free.begin(), free.end(), [](double value) { return std::isfinite(value); })) {
      throw InputError(fmt::format("the starting value of '{}' does not lie strictly inside its constraints.",
                                   named.name));
    }
    std::copy(values.begin(), values.end(), slots.begin() + declared.value_slot());
    std::copy(free.begin(), free.end(), position.begin() + declared.first_coordinate);
  }
  return position;
}

}  // namespace mc::detail
