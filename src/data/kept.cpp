// A table counts its levels from 0, and data its texts from 1.
#include "data/kept.hpp"

#include <algorithm>

#include "data/level_finder.hpp"
#include "data/nearest.hpp"

namespace mc::detail {

using ColumnKind = Table::Column::Kind;

void Kept::add(const Table::Column& column, std::span<const std::size_t> rows, bool as_codes) {
  Item& item = items.emplace_back(Item{column.name, {rows.size()}, {}, column.kind, column.levels});
  Codes codes = as_codes && column.text ? read_codes(*column.text, column.values, column.name) : Codes();
  const auto is_long = [](double value) { return std::abs(value) >= largest_exact_integer; };
  const bool is_spelt =
      !codes.levels.empty() && (codes.share_numbers || std::ranges::any_of(column.values, is_long));
  if (is_spelt) {
    item.kind = ColumnKind::text;
    item.levels = std::move(codes.levels);
  }
  item.values.reserve(rows.size());
  for (const std::size_t row : rows) item.values.push_back((is_spelt ? codes.values : column.values)[row]);
  is_table = true;
}

Table Kept::table() const {
  Table table;
  for (const Item& item : items)
    table.append({item.name, item.kind, item.values, item.levels, false, item.problem});
  return table;
}

std::optional<Kept> Kept::of(const Data& data, const std::map<std::string, Codes>& labels,
                             std::size_t most_values) {
  Kept kept{{}, data.is_table_};
  std::size_t count = 0;
  for (const auto& [name, slot] : data.slots_) {
    if (!slot.problem.empty()) continue;
    count += slot.entry.values.size();
    if (count > most_values || slot.entry.device_doubles != nullptr || slot.entry.device_floats != nullptr)
      return std::nullopt;
    Item& item =
        kept.items.emplace_back(Item{name, slot.entry.shape, slot.entry.values, slot.kind, slot.levels});
    for (const auto& [label, codes] : labels) {
      if (data.find(label) != &slot) continue;
      item = {name, item.shape, codes.values, ColumnKind::text, codes.levels};
      for (double& value : item.values) ++value;
    }
  }
  return kept;
}

Data Kept::data() const {
  Data data;
  for (const Item& item : items)
    data.slots_[item.name] = {{item.shape, item.values}, item.problem, item.kind, item.levels};
  data.is_table_ = data.ignores_case_ = is_table;
  return data;
}

Data Kept::recoded(Data fresh) const {
  for (const Item& item : items) {
    const auto own = std::ranges::find(fresh.slots_, fresh.find(item.name),
                                       [](const auto& entry) { return &entry.second; });
    if (item.kind != ColumnKind::text || own == fresh.slots_.end() || !fresh.ignores_case_) continue;
    Data::Slot& slot = own->second;
    Codes codes = slot.text ? read_codes(*slot.text, slot.entry.values, item.name)
                            : Codes{slot.levels, slot.entry.values, false, ""};
    if (codes.levels.empty()) continue;
    const double first = slot.kind == ColumnKind::text ? 1 : 0;
    slot = {{slot.entry.shape, std::move(codes.values)}, "", ColumnKind::text, item.levels};
    const LevelFinder find(item.levels);
    for (double& value : slot.entry.values) {
      if (std::isnan(value)) continue;
      const std::string& level = codes.levels[static_cast<std::size_t>(value - first)];
      value = find(level) + 1;
      if (value > 0 || !slot.problem.empty()) continue;
      slot.problem = fmt::format("Column {} has {}, a level that the fit has not seen.{}",
                                 in_quotes(item.name), in_quotes(level), did_you_mean(level, item.levels));
    }
  }
  return fresh;
}

}  // namespace mc::detail
