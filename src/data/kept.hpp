// Tables and data as a run keeps them: their values and levels, without the file that they came from.
#pragma once

#include <map>
#include <span>

#include <manychain/data.hpp>

#include "data/codes.hpp"

namespace mc::detail {

/// Past so many values, a run does not keep all of its data.
inline constexpr std::size_t most_kept_values = 5'000'000;

struct Kept {
  /// A column, or an entry of data.
  struct Item {
    std::string name;
    std::vector<std::size_t> shape;
    std::vector<double> values;
    Table::Column::Kind kind = Table::Column::Kind::numeric;
    std::vector<std::string> levels{};
    std::string problem{};  ///< as in Table::Column; a run keeps none
  };

  std::vector<Item> items;
  bool is_table = false;

  /// With `as_codes`, numbers become text if they would not tell their levels apart.
  void add(const Table::Column& column, std::span<const std::size_t> rows, bool as_codes);
  Table table() const;

  /// Nothing if it is too large, or lies on a GPU. `labels` are of the columns that a model took for codes.
  static std::optional<Kept> of(const Data& data, const std::map<std::string, Codes>& labels = {},
                                std::size_t most_values = most_kept_values);
  Data data() const;
  /// New data, whose columns of text number their levels as these do.
  Data recoded(Data fresh) const;
};

}  // namespace mc::detail
