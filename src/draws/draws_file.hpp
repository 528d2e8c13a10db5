// One file of draws: which of its columns are variables, and which of its rows make up each chain.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <manychain/table.hpp>

namespace mc::detail {

/// Tells the columns that describe a draw from the variables, which may have the same names. Each is null
/// where the table has none.
struct ColumnRoles {
  const Table::Column* chain = nullptr;
  const Table::Column* draw = nullptr;
  const Table::Column* divergent = nullptr;

  /// Stan writes one chain, and ends its own names in __. So in a file that `is_as_stan_wrote_it`, a plain
  /// name such as `chain` is the model's.
  ColumnRoles(const Table& table, bool is_as_stan_wrote_it);

  bool is_index(const Table::Column& column) const;
};

struct DrawsFile {
  struct Variable {
    std::string name;
    std::size_t column;
  };
  struct Chain {
    std::string label;              ///< for messages: "chain 2 of draws.csv"
    std::vector<std::size_t> rows;  ///< in the order of the draws, without Stan's warm-up
  };

  Table table;
  std::vector<Variable> variables{};
  std::vector<Chain> chains{};
  std::vector<std::string> notices{};
  // Stan's statistics, where the file has them.
  std::optional<std::size_t> divergent_column{}, depth_column{};
  std::optional<double> max_depth{};
  std::size_t warmup_rows = 0;
};

/// Throws InputError.
DrawsFile read_draws_file(const std::filesystem::path& path, const TableFormat& format);

}  // namespace mc::detail
