// Names that would look alike keep the part in which they differ, and lose more of what they share.
#include "base/terminal_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <string_view>

#include "base/words.hpp"

namespace mc::detail {
namespace {

using NameGroup = std::vector<std::string_view>;
using ShortTexts = std::map<std::string_view, std::string>;

std::vector<NameGroup> groups_that_look_alike(const ShortTexts& texts) {
  std::map<std::string_view, NameGroup> by_text;
  for (const auto& [name, text] : texts) by_text[text].push_back(name);
  std::vector<NameGroup> groups;
  for (auto& [text, group] : by_text) {
    if (group.size() > 1) groups.push_back(std::move(group));
  }
  return groups;
}

void keep_differences(const NameGroup& group, std::size_t width, ShortTexts& texts) {
  // The bytes that all share at the start, and then at the end.
  const std::string_view first = group.front();
  std::size_t head = first.size(), tail = first.size();
  for (const std::string_view name : group)
    head = std::min<std::size_t>(head, std::ranges::mismatch(first, name).in1 - first.begin());
  while (head > 0 && splits_a_character(first, head)) --head;
  for (const std::string_view name : group) {
    const auto end = std::mismatch(first.rbegin(), first.rend(), name.rbegin(), name.rend()).first;
    tail = std::min({tail, static_cast<std::size_t>(end - first.rbegin()), name.size() - head});
  }
  while (splits_a_character(first, first.size() - tail)) --tail;

  constexpr std::size_t narrowest_end = 5;
  const auto middle_of = [&](std::string_view name) { return name.substr(head, name.size() - head - tail); };
  std::size_t middle = 0;
  for (const std::string_view name : group) middle = std::max(middle, display_width(middle_of(name)));
  middle = std::min(middle, width - std::min(width, 2 * narrowest_end));
  const std::string end = shortened(first.substr(first.size() - tail), (width - middle) / 2);
  const std::string start =
      shortened(first.substr(0, head), width - std::min(width, middle + display_width(end)));
  for (const std::string_view name : group) {
    texts[name] = display_width(name) <= width
                      ? std::string(name)
                      : fmt::format("{}{}{}", start, shortened(middle_of(name), middle), end);
  }
}

}  // namespace

std::vector<std::string> shortened_apart(const std::vector<std::string>& names, std::size_t width) {
  ShortTexts texts;
  for (const std::string& name : names) texts.emplace(name, shortened(name, width));
  for (const NameGroup& group : groups_that_look_alike(texts)) keep_differences(group, width, texts);

  constexpr std::size_t longest_whole = 300;
  std::size_t number = 0;
  // A new text may be one that another name has.
  for (auto groups = groups_that_look_alike(texts); !groups.empty(); groups = groups_that_look_alike(texts)) {
    for (const NameGroup& group : groups) {
      for (const std::string_view name : group) {
        texts[name] = name.size() <= longest_whole ? std::string(name)
                                                   : fmt::format("{} #{}", shortened(name, width), ++number);
      }
    }
  }
  std::vector<std::string> result;
  result.reserve(names.size());
  for (const std::string& name : names) result.push_back(texts[name]);
  return result;
}

}  // namespace mc::detail
