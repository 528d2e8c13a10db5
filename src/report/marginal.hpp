// What the plots of one variable share, and the plots themselves.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include <manychain/draws.hpp>

#include "report/axis.hpp"

namespace mc::detail::report {

/// Up to `most` different places below `size`, spread evenly and in step with no chain's length.
std::vector<std::size_t> scattered(std::size_t size, std::size_t most);

/// The chains in order of the means of their first `length` draws.
std::vector<std::size_t> chains_by_mean(Series series, std::size_t length);

struct Marginal {
  explicit Marginal(Series draws);

  Series series;
  Range extent;                ///< of all finite draws
  std::vector<double> sample;  ///< a few thousand of them, sorted
  bool is_whole = true;        ///< they are all whole numbers

  bool varies() const { return extent.low < extent.high; }
  /// Why a variable that does not vary has no plot.
  const char* excuse() const { return sample.empty() ? "No finite draws" : "Constant"; }
  /// The extent without its far tails. A mode with a fiftieth of the draws stays in.
  Range bulk() const;
  /// A log scale for what is positive and spans decades, as the scale of a funnel does.
  Scale scale() const;
};

std::string density_plot(const Marginal& marginal, std::optional<Series> prior);
/// Stored draw k is iteration 1 + k * thin.
std::string trace_plot(const Marginal& marginal, double thin);
std::string rank_plot(const Marginal& marginal);
std::string autocorrelation_plot(const Marginal& marginal, double thin);

/// Up to this many chains are each drawn singly in a trace plot, and each get a row in a rank plot.
inline constexpr std::size_t most_single_traces = 4, most_rank_rows = 8;

}  // namespace mc::detail::report
