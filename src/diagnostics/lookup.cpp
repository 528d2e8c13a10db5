// Finds a variable's draws, or its row of the summary, by name.
#include <algorithm>
#include <manychain/draws.hpp>
#include <manychain/error.hpp>
#include <manychain/summary.hpp>
#include <string>
#include <vector>

#include "base/words.hpp"

namespace mc {
namespace {

template <class Item, class Name>
std::size_t index_of_variable(std::string_view variable, const std::vector<Item>& items, Name name) {
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (name(items[i]) == variable) return i;
  }
  const auto is_padded = [&](const Item& item) { return detail::without_padding(name(item)) == variable; };
  if (std::ranges::count_if(items, is_padded) == 1)
    return std::ranges::find_if(items, is_padded) - items.begin();
  constexpr std::size_t most_listed = 12;
  std::string message = "there is no variable '" + std::string(variable) + "'";
  for (std::size_t i = 0; i < std::min(items.size(), most_listed); ++i)
    message.append(i == 0 ? "; the variables are " : ", ").append(name(items[i]));
  if (items.size() > most_listed) message += ", ...";
  throw InputError(message);
}

}  // namespace

std::size_t Draws::index_of(std::string_view variable) const {
  return index_of_variable(variable, variables, [](std::string_view name) { return name; });
}

Series Draws::operator[](std::string_view variable) const { return (*this)[index_of(variable)]; }

const Estimate& Summary::operator[](std::string_view variable) const {
  return rows[index_of_variable(variable, rows,
                                [](const Estimate& row) { return std::string_view(row.variable); })];
}

}  // namespace mc
