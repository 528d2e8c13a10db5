// The terms (x | g): their groups, and the columns whose coefficients vary from group to group.
#include "frontends/formula/columns.hpp"

#include <fmt/format.h>

#include "base/terminal_text.hpp"
#include "data/doubts.hpp"
#include "data/nearest.hpp"
#include "frontends/formula/limits.hpp"

namespace mc::detail {
namespace {

/// The pairs of levels that occur, sorted by the first and then by the second.
CodedFactor cross_factors(const CodedFactor& first, const CodedFactor& second) {
  std::map<std::pair<int, int>, int> codes;
  const auto pair_at = [&](std::size_t row) {
    return std::pair(first.level_of_row[row], second.level_of_row[row]);
  };
  for (std::size_t row = 0; row < first.level_of_row.size(); ++row) codes.try_emplace(pair_at(row));
  CodedFactor crossed;
  for (auto& [pair, code] : codes) {
    code = static_cast<int>(crossed.levels.size());
    crossed.levels.push_back(first.levels[pair.first] + ":" + second.levels[pair.second]);
  }
  for (std::size_t row = 0; row < first.level_of_row.size(); ++row)
    crossed.level_of_row.push_back(codes[pair_at(row)]);
  return crossed;
}

/// The fitted groups come first, and then the new ones.
void place_among_fitted(Grouping& grouping, const std::vector<std::string>& fitted,
                        std::vector<std::string>& notices) {
  std::map<std::string_view, int> known;
  for (const std::string& level : fitted) known.emplace(level, static_cast<int>(known.size()));
  std::vector<std::string> levels = fitted;
  std::vector<int> places;
  for (const std::string& level : grouping.levels) {
    const auto found = known.find(level);
    places.push_back(found != known.end() ? found->second : static_cast<int>(levels.size()));
    if (found == known.end()) levels.push_back(level);
  }
  for (int& level : grouping.level_of_row) level = places[level];
  grouping.levels = std::move(levels);
  const auto added = std::span(grouping.levels).subspan(fitted.size());
  if (added.empty()) return;
  std::vector<std::string> shown;
  for (const std::string& level : added.first(std::min<std::size_t>(added.size(), 5)))
    shown.push_back(in_quotes(level));
  const std::string notice = fmt::format(
      "{} has {} that the fit has not seen: {}{}. A new group's effects are drawn from the groups' "
      "distribution.",
      in_quotes(grouping.name), counted(std::ssize(added), "group"), fmt::join(shown, ", "),
      added.size() > shown.size() ? ", ..." : "");
  note_once(notices, notice);
}

}  // namespace

void add_grouping(Design& design, const Formula& formula, const GroupTerm& term, const Frame& frame) {
  std::string name = term.factors.front().label;
  CodedFactor factor = frame.factor(term.factors.front(), design.notices, true);
  for (const Variable& variable : std::span(term.factors).subspan(1)) {
    name += ":" + variable.label;
    factor = cross_factors(factor, frame.factor(variable, design.notices, true));
  }
  const std::string key = "levels of " + name;
  std::erase(name, '`');
  if (frame.coder.learns && factor.levels.size() == 1)
    refuse("(1 | {}) has only one group in the rows used. Leave it out of the formula.", name);
  Grouping grouping{name, std::move(factor.levels), std::move(factor.level_of_row)};
  const std::vector<std::string>& fitted = frame.coder.names(key, 1, [&] { return grouping.levels; });
  grouping.fitted_levels = fitted.size();
  if (!frame.coder.learns) place_among_fitted(grouping, fitted, design.notices);

  Design own{.rows = design.rows};
  fill_columns(own, formula, term, frame, {});
  if (own.names.size() > max_group_effects) {
    refuse("{} effects would vary by {}, and the limit is {}. Use fewer, or (1 | {}:factor).",
           own.names.size(), in_quotes(name), max_group_effects, name);
  }
  grouping.has_intercept = term.has_intercept;
  for (std::size_t index = term.has_intercept ? 1 : 0; index < own.names.size(); ++index) {
    std::erase(own.names[index], '`');
    grouping.slopes.push_back(own.names[index]);
    grouping.columns.push_back(own.whole_column(index));
  }
  grouping.is_correlated = term.is_correlated && own.names.size() > 1;
  design.groupings.push_back(std::move(grouping));

  std::size_t groups = 0;
  for (const Grouping& each : design.groupings) groups += each.fitted_levels;
  if (groups > max_groups) {
    refuse("With (1 | {}) there are {} groups, and the limit is {}. Use fewer or larger groups.", name,
           groups, max_groups);
  }
}

}  // namespace mc::detail
