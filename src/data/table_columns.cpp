// Finishes a Table's columns, once its numbers are read: their levels and their names.
#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "base/words.hpp"
#include "data/codes.hpp"
#include "data/levels.hpp"
#include "data/table_reader.hpp"

namespace mc::detail {

void TableReader::read_levels() {
  // Spoilt numbers with more distinct values than this are no factor, and not worth the memory.
  constexpr std::size_t most_numeric_levels = 100'000;
  std::vector<std::pair<std::size_t, LevelCoder>> coders;
  for (std::size_t index = 0; index < counts_.size(); ++index) {
    if (counts_[index].words > 0) coders.emplace_back(index, LevelCoder());
  }
  const auto is_hopeless = [&](std::size_t index, const LevelCoder& coder) {
    return coder.size() > most_numeric_levels && counts_[index].numbers >= counts_[index].words;
  };
  Records body = layout_.body;
  Record record;
  for (std::size_t row = 0; !coders.empty() && row < table_.rows() && next_row(body, record); ++row) {
    for (auto& [index, coder] : coders) {
      if (index < record.cells.size() && !is_missing(record.cells[index]) && !is_hopeless(index, coder))
        table_.columns_[index].values[row] = coder.code(record.cells[index]);
    }
  }
  for (const auto& [index, coder] : coders) {
    Table::Column& column = table_.columns_[index];
    if (is_hopeless(index, coder)) {
      column.kind = Table::Column::Kind::text;
      std::ranges::fill(column.values, std::numeric_limits<double>::quiet_NaN());
    } else {
      std::transform(coder.cells().begin(), coder.cells().end(), std::back_inserter(column.levels),
                     cell_text);
      settle_levels(column);
    }
    column.problem = describe_stray_words(table_, column, counts_[index], style_);
  }
}

void TableReader::keep_text(const std::shared_ptr<const Text>& text) {
  const auto layout = std::make_shared<const Layout>(layout_);
  for (std::size_t index = 0; index < counts_.size(); ++index) {
    if (counts_[index].words > 0) continue;
    table_.columns_[index].text = std::make_shared<const ColumnText>(ColumnText{text, layout, index, style_});
  }
}

void TableReader::unguard_names() {
  for (std::size_t index = 0; index < counts_.size(); ++index) {
    const std::string_view cell = layout_.cells[index];
    if (cell.starts_with('\'') && looks_like_formula(cell)) table_.columns_[index].name = unguarded(cell);
  }
}

void TableReader::name_columns() {
  std::vector<Table::Column> kept;
  for (std::size_t index = 0; index < counts_.size(); ++index) {
    Table::Column& column = table_.columns_[index];
    if (column.name.empty() && counts_[index].numbers + counts_[index].words == 0) continue;
    // The last two are what pandas and readr call such a column, once it has been read and saved again.
    column.holds_row_names =
        kept.empty() && (column.name.empty() || column.name == "Unnamed: 0" || column.name == "...1");
    if (column.name.empty()) column.name = fmt::format("column_{}", index + 1);
    kept.push_back(std::move(column));
  }
  table_.columns_ = std::move(kept);
}

}  // namespace mc::detail
