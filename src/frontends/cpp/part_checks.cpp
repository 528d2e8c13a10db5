// A conditional or a list of terms says again what the density says. A slip in either would be sampled
// without a sign, so each is compared with the density before the draws are taken.

#include <algorithm>
#include <cmath>

#include "base/messages.hpp"
#include "frontends/cpp/sampler.hpp"

namespace mc::detail {
namespace {

bool are_close(double a, double b, double scale) {
  return !std::isfinite(a) || !std::isfinite(b) ? a == b || (std::isnan(a) && std::isnan(b))
                                                : std::abs(a - b) <= 1e-6 + 1e-9 * std::abs(scale);
}

class PartCheck {
 public:
  PartCheck(const HostModel& model, const PlacedPart& part) : model_(model), part_(part) {}

  void require_own_terms(const Point& given) const {
    constexpr int most_groups = 24;
    const int groups = part_.plan.block.groups;
    const int tried = std::min(groups, most_groups);
    const Density<double> at_given = model_.evaluate(given);
    for (int index = 0; index < tried; ++index) {
      const int group =
          tried == 1 ? 0 : static_cast<int>(static_cast<long>(index) * (groups - 1) / (tried - 1));
      const Declaration& declared = part_.declarations[group];
      Point point = given;
      const bool is_absent = !model_.is_present(point, declared.first_coordinate);
      const Presence& presence = model_.plan.presences[declared.first_coordinate];
      if (is_absent) point[presence.indicator] = presence.lowest;
      const Density<double> before = is_absent ? model_.evaluate(point) : at_given;
      Point moved = point;
      for (int k = 0; k < declared.coordinates; ++k) moved[declared.first_coordinate + k] += 0.1 / (k + 1);
      const Inspect terms = part_.terms(group, group + 1);
      const HostModel own{model_.plan, model_.layout, terms};
      const Density<double> after = model_.evaluate(moved);
      const Density<double> from = own.evaluate(point);
      const Density<double> to = own.evaluate(moved);
      if (!std::isfinite(before.total(1) + after.total(1)) ||
          (are_close(after.prior - before.prior, to.prior - from.prior, before.prior) &&
           are_close(after.likelihood - before.likelihood, to.likelihood - from.likelihood,
                     before.likelihood))) {
        continue;
      }
      refuse(
          "the terms given to {} are not those of the density: a change at index {} moves its prior by "
          "{:.6g} and its likelihood by {:.6g}, but theirs by {:.6g} and {:.6g}. Give every term that holds "
          "that element.",
          part_.plan.name, group, after.prior - before.prior, after.likelihood - before.likelihood,
          to.prior - from.prior, to.likelihood - from.likelihood);
    }
  }

  /// Runs the user's code once. It must stay in its block.
  Point changed(const Point& point, std::int64_t number) const {
    Point slots = slots_at(point);
    Point outside = slots;
    part_.change(state_in(slots), Random(Stream<double>(0, 0, number)));
    Point next = point;
    for (const Declaration& declared : part_.declarations) {
      untransform<double>(declared, {slots.data()}, {next.data()});
      std::copy_n(&slots[declared.value_slot()], declared.variables, &outside[declared.value_slot()]);
    }
    if (!std::equal(slots.begin(), slots.end(), outside.begin(),
                    [](double a, double b) { return a == b || std::isnan(b); })) {
      refuse("{} changes a parameter that is not in its block. Add that to the block.", part_.plan.name);
    }
    for (const int coordinate : part_.plan.coordinates) {
      if (!model_.is_present(point, coordinate)) next[coordinate] = point[coordinate];
    }
    return next;
  }

  void require_own_density(const Point& point) const {
    const Point next = changed(point, 0);
    const double level = declared_level(point);
    const double of_model = declared_level(next) - level;
    Point before = slots_at(point);
    Point after = slots_at(next);
    const double of_part = part_.log_density(state_in(after)) - part_.log_density(state_in(before));
    if (!std::isfinite(of_model) || are_close(of_model, of_part, level)) return;
    refuse(
        "the density given to {} is not the model's full conditional: between two points it changes by "
        "{:.6g}, and the model's by {:.6g}.",
        part_.plan.name, of_part, of_model);
  }

  void require_right_draws(const Point& point, const LogDensities& on_device) const {
    const LogDensities on_host = [this](const std::vector<Point>& points) {
      std::vector<double> levels;
      levels.reserve(points.size());
      for (const Point& each : points) levels.push_back(model_.evaluate(each).total(1));
      return levels;
    };
    std::vector<int> present = part_.plan.coordinates;
    std::erase_if(present, [&](int coordinate) { return !model_.is_present(point, coordinate); });
    if (present.empty()) return;
    const double errors =
        errors_of_wrong_draws({present, [this](int coordinate) { return is_discrete(coordinate); },
                               [this](const Point& from, std::int64_t number) { return drawn(from, number); },
                               on_device ? on_device : on_host},
                              point);
    if (errors == 0) return;
    refuse(
        "{} does not draw from the model's full conditional: its draws are {:.0f} standard errors off. Check "
        "its parameters against the density, the prior included.",
        part_.plan.name, errors);
  }

 private:
  static State<double> state_in(Point& slots) {
    return state_of<double>({slots.data() + constant_slot + 1}, 0);
  }

  double constrain_in(Point point, Point& slots) const {
    return constrain<double>(model_.plan.declarations.data(), model_.layout.declaration_count, {point.data()},
                             {slots.data()});
  }
  Point slots_at(const Point& point) const {
    Point slots(model_.plan.slots);
    constrain_in(point, slots);
    return slots;
  }
  /// The log density of the parameters as declared.
  double declared_level(const Point& point) const {
    Point slots(model_.plan.slots);
    return model_.evaluate(point).total(1) - constrain_in(point, slots);
  }
  bool is_discrete(int coordinate) const {
    return std::ranges::any_of(part_.declarations, [&](const Declaration& declared) {
      return declared.kind == Kind::integer && coordinate >= declared.first_coordinate &&
             coordinate < declared.first_coordinate + declared.coordinates;
    });
  }
  /// As in a kernel, a draw that breaks a constraint is refused.
  Point drawn(const Point& point, std::int64_t number) const {
    Point next = changed(point, number);
    return std::ranges::all_of(next, [](double value) { return std::isfinite(value); }) ? next : point;
  }

  const HostModel& model_;
  const PlacedPart& part_;
};

}  // namespace

void check_parts(const HostModel& model, const std::vector<PlacedPart>& parts, std::span<const double> point,
                 const LogDensities& log_densities) {
  const Point at(point.begin(), point.end());
  // With bounds that move, the other coordinates are not held fixed, and a step along one proves nothing.
  const bool has_fixed_bounds = std::ranges::all_of(model.plan.declarations, [](const Declaration& declared) {
    return declared.lower.terms + declared.upper.terms == 0;
  });
  for (const PlacedPart& part : parts) {
    const PartCheck check(model, part);
    if (part.plan.is_local) check.require_own_terms(at);
    if (part.change) check.changed(at, 0);
    if (part.log_density) check.require_own_density(at);
    if (part.plan.role == PartPlan::Role::draw && !part.plan.is_marginal && has_fixed_bounds)
      check.require_right_draws(at, log_densities);
  }
}

}  // namespace mc::detail
