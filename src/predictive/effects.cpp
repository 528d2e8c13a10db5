// Each effect is a prediction, for a small table that is made of the kept one.
#include "predictive/effects.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "data/level_finder.hpp"
#include "frontends/formula/formula.hpp"
#include "frontends/formula/keep.hpp"
#include "predictive/observed.hpp"

namespace mc::detail {
namespace {

double typical_value(const Kept::Item& item) {
  if (item.kind == Table::Column::Kind::numeric) {
    std::vector<double> values = item.values;
    const auto middle = values.begin() + std::ssize(values) / 2;
    std::ranges::nth_element(values, middle);
    return *middle;
  }
  std::vector<std::size_t> counts(item.levels.size());
  for (const double value : item.values) ++counts[static_cast<std::size_t>(value)];
  return static_cast<double>(std::ranges::max_element(counts) - counts.begin());
}

/// Returns the column's values at the points. `fitted_levels` give their order, if it is a factor.
std::vector<double> choose_points(const Kept::Item& item, const std::vector<std::string>* fitted_levels,
                                  Effect& effect) {
  constexpr std::size_t most_levels = 16;
  constexpr int on_a_scale = 60;
  std::vector<double> distinct = distinct_values(item.values);
  if (fitted_levels == nullptr && distinct.size() > 2) {
    for (int k = 0; k < on_a_scale; ++k)
      effect.points.push_back(std::lerp(distinct.front(), distinct.back(), k / (on_a_scale - 1.0)));
    effect.fitted = item.values;
    return effect.points;
  }
  const auto name_of = [&](double value) {
    return item.levels.empty() ? fmt::to_string(value) : item.levels[static_cast<std::size_t>(value)];
  };
  if (fitted_levels != nullptr) {
    const LevelFinder find(*fitted_levels);
    std::ranges::stable_sort(distinct, {}, [&](double value) { return find(name_of(value)); });
  }
  distinct.resize(std::min(distinct.size(), most_levels));
  for (const double value : distinct) {
    effect.points.push_back(static_cast<double>(effect.levels.size()));
    effect.levels.push_back(name_of(value));
  }
  for (const double value : item.values) {
    const auto place = std::ranges::find(distinct, value);
    effect.fitted.push_back(place == distinct.end() ? std::nan("")
                                                    : static_cast<double>(place - distinct.begin()));
  }
  return distinct;
}

}  // namespace

void Intervals::add(std::span<double> draws) {
  const auto defined =
      std::span(draws.begin(),
                std::partition(draws.begin(), draws.end(), [](double value) { return !std::isnan(value); }));
  std::ranges::sort(defined);
  auto* next = quantiles.begin();
  for (const double share : {0.05, 0.25, 0.5, 0.75, 0.95})
    (next++)->push_back(defined.empty()
                            ? std::nan("")
                            : defined[static_cast<std::size_t>(share * static_cast<double>(defined.size()))]);
}

std::vector<Effect> effects_of(const Fit& fit, std::size_t most) {
  std::vector<Effect> effects;
  try {
    const std::optional<Regression> regression = regression_of(fit.run());
    if (!regression || fit.inputs() == nullptr || !fit.inputs()->data) return {};
    const Coding& coding = fit.inputs()->coding;
    const Kept& kept = *fit.inputs()->data;
    Kept typical{{}, true};
    for (const Kept::Item& item : kept.items)
      typical.items.push_back({item.name, {}, {typical_value(item)}, item.kind, item.levels});
    const Table table = typical.table();
    Coder coder(coding);
    const Formula formula = parse_formula(regression->formula, table, coder, true);
    std::vector<std::size_t> order;
    std::vector<const std::vector<std::string>*> levels(kept.items.size());
    for (const Term& term : formula.terms) {
      for (const std::size_t index : term) {
        const Variable& variable = formula.variables[index];
        const auto found = coding.names.find("levels of " + variable.label);
        const bool is_factor = found != coding.names.end() && !variable.is_comparison();
        for (const Table::Column* column : variable.columns()) {
          const auto place = static_cast<std::size_t>(column - table.columns().data());
          if (std::ranges::count(order, place) == 0 && order.size() < most) order.push_back(place);
          if (is_factor && (variable.as_factor || !column->levels.empty())) levels[place] = &found->second;
        }
      }
    }
    const ChosenDraws draws = ChosenDraws::spread(fit.draws(), 2000);
    for (const std::size_t place : order) {
      Effect effect{kept.items[place].name};
      Kept grid = typical;
      grid.items[place].values = choose_points(kept.items[place], levels[place], effect);
      for (Kept::Item& item : grid.items) item.values.resize(effect.points.size(), item.values.front());
      Design design = design_of_kept(grid, *regression, coding, RowsHave::no_response);
      design.failures.clear();
      RegressionRows rows(std::move(design), regression->family, draws, 0);
      rows.has_groups = false;
      effect.expected.resize(rows.expected_per_row());
      rows.source(RegressionRows::Want::expected)
          .for_each_row(1, [&](std::size_t row, std::span<double> values) {
            effect.expected[row % effect.expected.size()].add(values);
          });
      effects.push_back(std::move(effect));
    }
  } catch (const InputError&) {
    // Typical values may be impossible together, as in log(a - b).
    return effects;
  }
  return effects;
}

}  // namespace mc::detail
