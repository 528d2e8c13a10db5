// Draws as the writers take them: a block at a time, so that they need not all be in memory.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <string_view>

#include <manychain/detail/generated.hpp>
#include <manychain/fit.hpp>

namespace mc::detail {

inline std::optional<Series> find_series(const Draws& draws, std::string_view name) {
  const auto found = std::ranges::find(draws.variables, name);
  if (found == draws.variables.end()) return std::nullopt;
  return draws[static_cast<std::size_t>(found - draws.variables.begin())];
}

inline Draws variables_at(const Draws& draws, const std::vector<std::size_t>& places) {
  Draws chosen{{}, draws.chains, draws.draws, {}};
  chosen.values.reserve(places.size() * draws.chains * draws.draws);
  for (const std::size_t place : places) {
    chosen.variables.push_back(draws.variables[place]);
    chosen.values.insert(chosen.values.end(), draws[place].values.begin(), draws[place].values.end());
  }
  return chosen;
}

/// Some whole chains, or a stretch of one.
struct DrawBlock {
  const Draws& draws;
  const Draws& statistics;  ///< as in Trace
  std::size_t first_chain = 0, first_draw = 0;

  /// Nothing unless it has a value for each draw.
  std::optional<Series> statistic(std::string_view name) const {
    if (statistics.chains != draws.chains || statistics.draws != draws.draws) return std::nullopt;
    return find_series(statistics, name);
  }
};

struct DrawBlocks {
  using Use = std::function<void(const DrawBlock&)>;

  std::size_t chains = 0, draws = 0;
  std::int64_t thin = 1;
  /// Chain after chain, and within one in order.
  std::function<void(const Use&)> for_each;
  std::function<Pointwise()> new_pointwise{};  ///< as in Description, while the model is still at hand
};

inline DrawBlock whole_of(const Fit& fit) { return {fit.draws(), fit.trace().statistics}; }

inline DrawBlocks blocks_of(const Fit& fit) {
  return {fit.draws().chains, fit.draws().draws, fit.run().thin,
          [&fit](const DrawBlocks::Use& use) { use(whole_of(fit)); }};
}

}  // namespace mc::detail
