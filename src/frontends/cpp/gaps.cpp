// Drops a table's rows that miss a value in a column that the model reads. Only its constructor knows those.
#include <algorithm>
#include <cmath>

#include "frontends/cpp/plan.hpp"

namespace mc::detail {
namespace {

/// Ends a trial before the constructor has seen a missing value.
struct GapFound : std::exception {};

bool misses_values(std::span<const double> values) {
  return std::ranges::any_of(values, [](double value) { return std::isnan(value); });
}

}  // namespace

bool ModelPlan::has_gaps() const {
  return has_table() && std::ranges::any_of(data.slots_, [](const auto& named) {
           return misses_values(named.second.entry.values);
         });
}

void drop_incomplete_rows(ModelPlan& plan, void (*construct)(Builder&)) {
  if (!plan.has_gaps()) return;
  while (true) {
    Storage storage = plan.storage.sibling();
    ModelPlan trial(plan.data, storage);
    trial.has_proposal = plan.has_proposal;
    trial.has_sampler = plan.has_sampler;
    trial.is_trial = true;
    trial.incomplete = plan.incomplete;
    trial.complete = plan.complete;
    try {
      Builder builder(trial);
      construct(builder);
    } catch (const GapFound&) {
      // The column is in the trial's list, even if the constructor caught this itself.
    }
    if (trial.incomplete.size() == plan.incomplete.size()) break;
    const UsedColumn& found = trial.incomplete[plan.incomplete.size()];
    plan.incomplete.push_back({plan.keep(std::string(found.name)), found.values});
    plan.complete = complete_rows(found.values.size(), plan.incomplete);
  }
  if (plan.incomplete.empty()) return;
  plan.notices.push_back(
      plan.complete.notice +
      " If the rows are a series, fill the gaps in; if the columns are separate lists, give them as JSON.");
}

std::span<const double> complete_values(ModelPlan& plan, const std::string& name,
                                        std::span<const double> column) {
  const auto is_this = [&](const UsedColumn& known) { return known.values.data() == column.data(); };
  if (plan.is_trial && misses_values(column) && std::ranges::none_of(plan.incomplete, is_this)) {
    plan.incomplete.push_back({plan.keep(name), column});
    throw GapFound();
  }
  if (plan.incomplete.empty()) return column;
  auto& values = plan.storage.hold(std::vector<double>());
  for (const std::size_t row : plan.complete.rows) values.push_back(column[row]);
  return values;
}

}  // namespace mc::detail
