// The draws of any sampler, with all else that their files say.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <manychain/draws.hpp>
#include <manychain/table.hpp>

namespace mc::detail {

struct SavedDraws {
  Draws draws;
  std::vector<std::string> sources;
  std::vector<std::string> notices;
  std::vector<std::string> warnings;
  std::optional<std::int64_t> divergences;  ///< where the files record them
};

/// As mc::read_draws, less the first `discard` draws of each chain.
SavedDraws read_saved_draws(const std::vector<std::filesystem::path>& paths, const TableFormat& format,
                            std::size_t discard = 0);

}  // namespace mc::detail
