// Draws as the writers take them: a block at a time, so that they need not all be in memory.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <string_view>

#include <manychain/fit.hpp>

namespace mc::detail {

/// Some whole chains, or a stretch of one.
struct DrawBlock {
  const Draws& draws;
  const Draws& statistics;  ///< as in Trace
  std::size_t first_chain = 0, first_draw = 0;

  /// Nothing unless it has a value for each draw.
  std::optional<Series> statistic(std::string_view name) const {
    const auto found = std::find(statistics.variables.begin(), statistics.variables.end(), name);
    if (found == statistics.variables.end() || statistics.chains != draws.chains ||
        statistics.draws != draws.draws) {
      return std::nullopt;
    }
    return statistics[static_cast<std::size_t>(found - statistics.variables.begin())];
  }
};

struct DrawBlocks {
  using Use = std::function<void(const DrawBlock&)>;

  std::size_t chains = 0, draws = 0;
  std::int64_t thin = 1;
  /// Chain after chain, and within one in order.
  std::function<void(const Use&)> for_each;
};

inline DrawBlock whole_of(const Fit& fit) { return {fit.draws(), fit.trace().statistics}; }

inline DrawBlocks blocks_of(const Fit& fit) {
  return {fit.draws().chains, fit.draws().draws, fit.run().thin,
          [&fit](const DrawBlocks::Use& use) { use(whole_of(fit)); }};
}

}  // namespace mc::detail
