// Each kind of doubt gets one notice, with its first few examples.
#include "data/doubts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <unordered_map>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "data/numbers.hpp"
#include "data/unicode.hpp"

namespace mc::detail {
namespace {

/// Stata's .a to .z, a spreadsheet's errors, and what people type.
bool may_mean_missing(std::string_view level) {
  constexpr auto words = std::to_array<std::string_view>({"?", "-", "--", "na", "n.a.", "missing"});
  return (level.size() == 2 && level[0] == '.' && level[1] >= 'a' && level[1] <= 'z') ||
         (level.starts_with('#') && (level.ends_with('!') || level.ends_with('?'))) ||
         std::ranges::any_of(words, [&](auto word) { return equal_ignoring_case(level, word); });
}

/// " The same goes for b; c.", for the examples after the first.
std::string further_examples(std::span<const std::string> examples) {
  constexpr std::size_t most_shown = 5;
  const std::span<const std::string> rest = examples.subspan(1);
  if (rest.empty()) return {};
  const std::size_t shown = std::min(rest.size(), most_shown);
  return fmt::format(" The same goes for {}{}.", fmt::join(rest.first(shown), "; "),
                     shown < rest.size() ? fmt::format("; and {} more", rest.size() - shown) : "");
}

}  // namespace

void note_once(std::vector<std::string>& notices, std::string notice) {
  if (!notice.empty() && std::ranges::find(notices, notice) == notices.end())
    notices.push_back(std::move(notice));
}

std::vector<std::string> doubts_about_levels(std::span<const std::string> levels, std::string_view name) {
  std::vector<std::string> missing;
  std::vector<std::string> alike;
  std::vector<std::string> equal;
  std::unordered_map<std::string, std::string_view> by_look;
  std::map<double, std::string_view> by_number;
  for (const std::string& level : levels) {
    const auto pair_with = [&](std::string_view twin) {
      return in_quotes(twin) + " and " + in_quotes(level);
    };
    const std::optional<double> number = parse_number(level);
    if (may_mean_missing(level)) {
      missing.push_back(in_quotes(level));
    } else if (number && std::abs(*number) < largest_exact_integer) {
      if (const auto [twin, added] = by_number.try_emplace(*number, level); !added)
        equal.push_back(pair_with(twin->second));
    } else if (const auto [twin, added] = by_look.try_emplace(look_of(level), level); !added) {
      alike.push_back(pair_with(twin->second));
    }
  }
  std::vector<std::string> doubts;
  if (!missing.empty()) {
    add_to(doubts, "{} counts as a level of {}. If it means a missing value, write NA.{}", missing.front(),
           in_quotes(name), further_examples(missing));
  }
  if (!alike.empty()) {
    add_to(doubts, "{} count as different levels of {}.{}", alike.front(), in_quotes(name),
           further_examples(alike));
  }
  if (!equal.empty()) {
    add_to(doubts, "{} count as different levels of {}, though they are the same number.{}", equal.front(),
           in_quotes(name), further_examples(equal));
  }
  return doubts;
}

std::optional<std::string> describe_measurements(std::span<const std::string> levels, std::string_view name) {
  for (const auto& [holds, what] :
       {std::pair(&is_date_or_time, "dates or times"), std::pair(&may_be_amount, "amounts")}) {
    // Half will do, since a word such as "unknown" may stand beside a single date.
    if (levels.empty() || 2 * std::ranges::count_if(levels, holds) < std::ssize(levels)) continue;
    return fmt::format("{} holds {}, such as {}", in_quotes(name), what,
                       in_quotes(*std::ranges::find_if(levels, holds)));
  }
  return {};
}

}  // namespace mc::detail
