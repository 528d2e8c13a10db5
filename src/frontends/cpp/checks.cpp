// The checks of the sampler's routes and of the density. That of each bijection is in inverse.cpp.
#include "frontends/cpp/sampler.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/messages.hpp"
#include "files/model_table.hpp"

namespace mc::detail {
namespace {

bool jumps_on(const PlacedPart& part, const Indicator& indicator) {
  return part.plan.role == PartPlan::Role::jump && part.plan.coordinates.front() == indicator.coordinate;
}

void require_all_reached(const std::string& name, const Indicator& indicator,
                         const std::vector<PlacedPart>& parts) {
  std::vector<std::pair<int, int>> pairs;
  for (const PlacedPart& part : parts) {
    const PartPlan& plan = part.plan;
    if (std::ranges::count(plan.coordinates, indicator.coordinate) == 0) continue;
    if (plan.role != PartPlan::Role::jump)
      refuse("only a jump may change the indicator '{}'. Take it out of the block of {}.", name, plan.name);
    for (int from = plan.route.first; from <= plan.route.last; ++from) {
      const auto [low, high] = std::minmax({from, from + plan.route.step});
      if (low == high || low < indicator.lowest || high > indicator.highest) {
        refuse("{} must join two different models from {} to {}.", plan.name, indicator.lowest,
               indicator.highest);
      }
      pairs.emplace_back(low - indicator.lowest, high - indicator.lowest);
    }
  }
  std::vector<bool> is_reached(indicator.highest - indicator.lowest + 1);
  is_reached.front() = true;
  for (bool grows = true; std::exchange(grows, false);) {
    for (const auto& [low, high] : pairs) {
      if (is_reached[low] != is_reached[high]) is_reached[low] = is_reached[high] = grows = true;
    }
  }
  const auto missed = std::ranges::find(is_reached, false);
  if (missed == is_reached.end()) return;
  refuse("no jumps lead from {0} = {1} to {0} = {2}. Add one that does.", name, indicator.lowest,
         indicator.lowest + (missed - is_reached.begin()));
}

/// Whether moving the absent coordinates from `first` to `end` changes more than their own normals.
bool sees_absent(const HostModel& model, const Point& point, int first, int end, Random& random) {
  Point moved = point;
  double expected = 0;
  for (int k = first; k < end; ++k) {
    if (model.is_present(point, k)) continue;
    moved[k] = 1.5 * random.normal();
    expected += (point[k] * point[k] - moved[k] * moved[k]) / 2;
  }
  Point derived;
  Point moved_derived;
  const Density<double> before = model.evaluate(point, &derived);
  const Density<double> after = model.evaluate(moved, &moved_derived);
  const auto same = [](double a, double b) {
    return a == b || std::abs(a - b) <= 1e-9 + 1e-12 * std::abs(b) || (std::isnan(a) && std::isnan(b));
  };
  return !same(after.prior - expected, before.prior) || !same(after.likelihood, before.likelihood) ||
         !std::equal(derived.begin(), derived.end(), moved_derived.begin(), same);
}

void require_absent_unused(const HostModel& model, const Point& point, Random& random) {
  if (!sees_absent(model, point, 0, model.plan.coordinates, random)) return;
  std::string culprit = "a parameter";
  for (int attempt = 0; attempt < 8 * model.plan.coordinates; ++attempt) {
    const int k = attempt % model.plan.coordinates;
    if (model.is_present(point, k) || !sees_absent(model, point, k, k + 1, random)) continue;
    const int indicator = model.plan.presences[k].indicator;
    culprit = fmt::format("{} at {} = {}", model.name_of_slot(model.slot_of(k)),
                          model.name_of_slot(model.slot_of(indicator)), point[indicator]);
    break;
  }
  refuse(
      "the density or a derived quantity uses {}, in a model that does not have it. Put each use, its prior "
      "too, in mc::where(condition on the indicator, ..., 0).",
      culprit);
}

/// The prior's mass must fade far out, on each side. An exponential overflows past 700.
void require_proper(const HostModel& model, const Point& point, int coordinate) {
  for (const double sign : {-1, 1}) {
    double largest = -math::infinity;
    double farthest = -math::infinity;
    for (const double distance : {0.0, 30.0, 600.0, 1e15}) {
      Point moved = point;
      moved[coordinate] += sign * distance;
      const double mass = model.evaluate(moved).prior + std::log1p(distance);
      if (!(mass < math::infinity)) continue;
      largest = std::max(largest, mass);
      if (distance > 0) farthest = mass;
    }
    if (farthest <= largest - 3) continue;
    refuse(
        "the prior of {} is improper, or too diffuse, and only some models have it: so their probabilities "
        "are not defined. Give it a proper prior.",
        model.name_of_slot(model.slot_of(coordinate)));
  }
}

Point random_point(const ModelPlan& plan, Random& random) {
  Point point;
  for (const Declaration& declared : plan.declarations) {
    const double lowest = declared.lower.constant;
    for (int k = 0; k < declared.coordinates; ++k) {
      point.push_back(declared.kind == Kind::integer
                          ? lowest + random.below(static_cast<int>(declared.upper.constant - lowest) + 1)
                          : random.normal());
    }
  }
  return point;
}

}  // namespace

Density<double> HostModel::evaluate(std::span<const double> point, Inspector& inspector,
                                    Point* derived) const {
  Point position(point.begin(), point.end());
  Point values(plan.slots);
  Point variables(plan.variables.size());
  const Density<double> density = terms(layout, inspector, position.data(), values.data(), variables.data());
  if (derived != nullptr) *derived = std::move(variables);
  return density;
}

Density<double> HostModel::evaluate(const Point& point, Point* derived) const {
  Inspector inspector = new_inspector();
  return evaluate(point, inspector, derived);
}

bool HostModel::is_present(const Point& point, int coordinate) const {
  const Presence& presence = plan.presences[coordinate];
  return !presence.varies() || presence.in_model(point[presence.indicator]);
}

std::string HostModel::name_of_slot(int slot) const {
  const Declaration& declared = declaration_of(layout, slot);
  const ModelPlan::Named& named = plan.names[&declared - plan.declarations.data()];
  return named.shape.size() == 1 ? fmt::format("{}[{}]", named.name, slot - declared.value_slot() + 1)
                                 : named.name;
}

int HostModel::slot_of(int coordinate) const {
  const auto declared = std::ranges::find_if(plan.declarations, [&](const auto& each) {
    return coordinate < each.first_coordinate + each.coordinates;
  });
  return declared->value_slot() + coordinate - declared->first_coordinate;
}

void check_models(const HostModel& model, const std::vector<PlacedPart>& parts,
                  std::span<const double> point) {
  const ModelPlan& plan = model.plan;
  Random random(Stream<double>(0, 1, 0));
  std::vector<bool> is_proper(plan.coordinates, !point.empty());
  for (const Indicator& indicator : plan.indicators) {
    require_all_reached(model.name_of_slot(indicator.slot), indicator, parts);
    const int models = indicator.highest - indicator.lowest + 1;
    for (int trial = 0; trial < std::clamp(4 * models, 32, 256); ++trial) {
      Point at = point.empty() ? random_point(plan, random) : Point(point.begin(), point.end());
      const int from = indicator.lowest + (trial < 128 ? trial % models : random.below(models));
      at[indicator.coordinate] = from;
      if (!model.is_possible(at)) continue;
      require_absent_unused(model, at, random);
      for (int k = 0; k < plan.coordinates; ++k) {
        if (is_proper[k] || !plan.presences[k].varies() || !model.is_present(at, k)) continue;
        require_proper(model, at, k);
        is_proper[k] = true;
      }
      for (const PlacedPart& part : parts) {
        const Route& route = part.plan.route;
        for (const int start : {from, from - route.step}) {
          if (jumps_on(part, indicator) && start >= route.first && start <= route.last)
            check_inverse(model, part, at, start == from, trial);
        }
      }
    }
  }
}

Run::Texts describe_indicators(const ModelPlan& plan) {
  std::vector<std::string> names;
  for (const Declaration& declared : plan.declarations) {
    for (const Indicator& indicator : plan.indicators) {
      if (declared.coordinates > 0 && declared.first_coordinate == indicator.coordinate)
        names.push_back(plan.variables[declared.first_variable]);
    }
  }
  if (names.empty()) return {};
  return {{indicators_key, fmt::format("{}", fmt::join(names, ", "))}};
}

}  // namespace mc::detail
