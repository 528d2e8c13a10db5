// Turns the cells of a column that is not all numbers into sorted levels.
#pragma once

#include <cstddef>
#include <string_view>
#include <unordered_map>
#include <vector>

#include <manychain/table.hpp>

namespace mc::detail {

/// Numbers the distinct cells as they come. The text that they view must outlive it.
class LevelCoder {
 public:
  double code(std::string_view cell);
  std::size_t size() const { return cells_.size(); }
  const std::vector<std::string_view>& cells() const { return cells_; }

 private:
  std::unordered_map<std::string_view, std::size_t> codes_;
  std::vector<std::string_view> cells_;
};

/// Sorts the levels and renumbers the values. A column of yes and no, or the like, becomes logical.
void settle_levels(Table::Column& column);

}  // namespace mc::detail
