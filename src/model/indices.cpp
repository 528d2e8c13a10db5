// The builder's reading of indices, with notices of what their levels stand for.
#include <set>

#include "data/words.hpp"
#include "model/datum.hpp"

namespace mc {
namespace detail {

std::span<const std::string> ModelPlan::levels_of(const std::string& name) const {
  return data.find(name)->levels;
}

bool ModelPlan::is_logical(const std::string& name) const {
  return data.find(name)->kind == Table::Column::Kind::logical;
}

namespace {

void note_once(ModelPlan& plan, std::string notice) {
  if (std::find(plan.notices.begin(), plan.notices.end(), notice) == plan.notices.end())
    plan.notices.push_back(std::move(notice));
}

/// The results give only the numbers, and w10 sorts before w2.
void note_levels(ModelPlan& plan, const std::string& name) {
  constexpr std::size_t most_shown = 30;
  const std::span<const std::string> levels = plan.levels_of(name);
  if (levels.empty()) return;
  std::vector<std::string> shown;
  for (const std::string& level : levels.first(std::min(levels.size(), most_shown)))
    shown.push_back(fmt::format("{} {}", shown.size() + 1, in_quotes(level)));
  if (levels.size() > most_shown) shown.push_back(fmt::format("and {} more", levels.size() - most_shown));
  note_once(plan, fmt::format("The levels of '{}' are {}.", name, fmt::join(shown, ", ")));
}

}  // namespace
}  // namespace detail

Indices Builder::indices(const std::string& name) {
  Indices all = indices(name, detail::largest_int);
  const std::set<int> present(all.values.host, all.values.host + all.count);
  all.level_count = present.empty() ? 0 : 1 + *present.rbegin();
  if (std::ssize(present) < all.level_count) {
    detail::note_once(
        *plan_,
        fmt::format("'{}' has {} levels, from 1 to its largest value, but only {} occur. If its values "
                    "are labels, number them from 1.",
                    name, all.level_count, present.size()));
  }
  return all;
}

Indices Builder::indices(const std::string& name, int levels) {
  const detail::Datum datum = detail::read_rank(*plan_, name, 1);
  const int first = plan_->is_logical(name) ? 0 : 1;
  datum.require_whole(first, levels - 1 + first);
  detail::note_levels(*plan_, name);
  auto& values = plan_->storage.hold(std::vector<int>());
  for (const double value : datum.values()) values.push_back(static_cast<int>(value) - first);
  return {plan_->keep(name),
          {values.data(), plan_->storage.add(values)},
          static_cast<int>(values.size()),
          levels};
}

}  // namespace mc
