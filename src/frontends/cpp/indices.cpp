// The builder's reading of indices, with notices of what their levels stand for.
#include <set>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "data/doubts.hpp"
#include "frontends/cpp/datum.hpp"

namespace mc {
namespace detail {
namespace {

/// The results give only the numbers, and w10 sorts before w2.
void note_levels(ModelPlan& plan, const std::string& name, std::span<const std::string> levels) {
  constexpr std::size_t most_shown = 30;
  if (levels.empty()) return;
  std::vector<std::string> shown;
  for (const std::string& level : levels.first(std::min(levels.size(), most_shown)))
    shown.push_back(fmt::format("{} {}", shown.size() + 1, in_quotes(level)));
  if (levels.size() > most_shown) shown.push_back(fmt::format("and {} more", levels.size() - most_shown));
  note_once(plan.notices, fmt::format("The levels of '{}' are {}.", name, fmt::join(shown, ", ")));
}

/// The codes of a table's column whose numbers are labels, since they cannot be indices themselves.
std::optional<Codes> read_labels(ModelPlan& plan, const std::string& name) {
  const ColumnText* text = plan.source_of(name).text.get();
  if (text == nullptr) return {};
  const std::vector<double>& numbers = plan.data.at(name).values;
  Codes codes = read_codes(*text, numbers, name);
  note_once(plan.notices, codes.notice);
  const auto is_long = [](double number) { return number > largest_int; };
  const auto has_fraction = [](double number) { return number > std::floor(number); };
  const auto is_given = [](double number) { return !std::isnan(number); };
  // Fractions that never repeat are measurements, named by mistake.
  const bool repeats = std::ssize(codes.levels) < std::ranges::count_if(numbers, is_given);
  if (!codes.share_numbers && std::ranges::none_of(numbers, is_long) &&
      !(repeats && std::ranges::any_of(numbers, has_fraction))) {
    return {};
  }
  if (std::ranges::any_of(codes.levels, has_lost_digits)) return {};
  for (std::string& doubt : doubts_about_levels(codes.levels, name))
    note_once(plan.notices, std::move(doubt));
  note_levels(plan, name, codes.levels);
  return plan.labels[name] = codes;
}

}  // namespace
}  // namespace detail

Indices Builder::indices(const std::string& name) {
  Indices all = indices(name, detail::largest_int);
  const std::set<int> present(all.values.host, all.values.host + all.count);
  all.level_count = present.empty() ? 0 : 1 + *present.rbegin();
  if (std::ssize(present) < all.level_count) {
    detail::note_once(plan_->notices, fmt::format("'{}' has {} levels, from 1 to its largest value, but only "
                                                  "{} occur. If its values are labels, number them from 1.",
                                                  name, all.level_count, present.size()));
  }
  return all;
}

Indices Builder::indices(const std::string& name, int levels) {
  const detail::Datum datum = detail::read_rank(*plan_, name, 1);
  auto& values = plan_->storage.hold(std::vector<int>());
  if (const std::optional<detail::Codes> codes = detail::read_labels(*plan_, name)) {
    if (std::ssize(codes->levels) > levels) {
      refuse("'{}' in {} has {} different codes, but the model allows {} levels.", name, plan_->data.source(),
             codes->levels.size(), levels);
    }
    for (std::size_t row = 0; row < datum.values().size(); ++row)
      values.push_back(
          static_cast<int>(codes->values[plan_->incomplete.empty() ? row : plan_->complete.rows[row]]));
  } else {
    const int first = plan_->source_of(name).kind == Table::Column::Kind::logical ? 0 : 1;
    datum.require_whole(first, levels - 1 + first);
    detail::note_levels(*plan_, name, plan_->source_of(name).levels);
    for (const double value : datum.values()) values.push_back(static_cast<int>(value) - first);
  }
  return {plan_->keep(name),
          {values.data(), plan_->storage.add(values)},
          static_cast<int>(values.size()),
          levels};
}

}  // namespace mc
