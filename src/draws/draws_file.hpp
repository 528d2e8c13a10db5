// One file of draws: which of its columns are variables, and which of its rows make up each chain.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <manychain/table.hpp>

namespace mc::detail {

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
