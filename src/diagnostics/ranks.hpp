// A variable's draws in order: quantiles, and the normal scores of the ranks.
#pragma once

#include <cstddef>
#include <limits>
#include <manychain/draws.hpp>
#include <span>
#include <vector>

#include "diagnostics/chains.hpp"

namespace mc::detail {

struct DrawEntry {
  /// The position of an odd chain's middle draw, which counts for quantiles but has no rank.
  static constexpr std::size_t dropped = std::numeric_limits<std::size_t>::max();

  double value;
  std::size_t position;  ///< in the split chains
};

/// In ascending order. The series must be usable.
std::vector<DrawEntry> sorted_entries(Series series);

/// None may be NaN. It is three times as fast as std::sort on a few thousand draws.
void sort_values(std::span<double> values);

class SortedDraws {
 public:
  /// The series must be usable, and outlive this.
  explicit SortedDraws(Series series);

  double operator[](std::size_t rank) const { return entries_[rank].value; }
  double quantile(double probability) const;
  std::size_t count_below(double value) const;

  /// The split chains, each draw replaced by the normal score of its rank. Ties share their mean rank.
  Chains scores() const;
  /// The same for the distances from the median.
  Chains folded_scores() const;

 private:
  Series series_;
  std::vector<DrawEntry> entries_;
};

}  // namespace mc::detail
