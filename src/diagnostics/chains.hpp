// The working copy of a variable's draws, and the moments that every diagnostic starts from.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <manychain/diagnostics.hpp>
#include <manychain/summary.hpp>
#include <span>
#include <vector>

namespace mc::detail {

inline constexpr double undefined = Estimate::undefined;

/// Whether there are draws, equally many in each chain, and all finite.
bool is_usable(Series series);

double mean_of(std::span<const double> values);
double mean_less(std::span<const double> values, double origin);

/// With the divisor n - 1; NaN for fewer than two values.
double covariance_of(std::span<const double> first, std::span<const double> second);
inline double variance_of(std::span<const double> values) { return covariance_of(values, values); }

/// Whether each chain counts as its two halves. An odd middle draw is then dropped.
enum class Split { no, yes };

/// Values lie at draw * count + chain. A sum over all chains at some lag is then one long dot
/// product, for 4 long chains as for 4096 short ones.
struct Chains {
  /// Zeros, in the shape of the series.
  Chains(Series series, Split split)
      : count(split == Split::yes ? 2 * series.chains : series.chains),
        length(split == Split::yes ? series.draws() / 2 : series.draws()),
        values(count * length) {}

  std::size_t count, length;
  std::vector<double> values;
};

/// Calls visit(position in Chains::values, value) for each draw that has a position there.
template <class Visit>
void for_each_position(Series series, Split split, Visit visit) {
  const std::size_t parts = split == Split::yes ? 2 : 1;
  const std::size_t draws = series.draws(), length = draws / parts, count = series.chains * parts;
  // A cache line of positions at a time: with many chains, one chain's positions lie pages apart.
  constexpr std::size_t tile = 8;
  std::array<const double*, tile> starts{};
  for (std::size_t first = 0; first < count; first += tile) {
    const std::size_t width = std::min(tile, count - first);
    for (std::size_t chain = first; chain < first + width; ++chain)
      starts[chain - first] = series.values.data() + chain / parts * draws + chain % parts * (draws - length);
    for (std::size_t draw = 0; draw < length; ++draw) {
      for (std::size_t i = 0; i < width; ++i) visit(draw * count + first + i, starts[i][draw]);
    }
  }
}

template <class Transform>
Chains arrange(Series series, Split split, Transform transform) {
  Chains chains(series, split);
  for_each_position(series, split,
                    [&](std::size_t position, double value) { chains.values[position] = transform(value); });
  return chains;
}

/// The split chains, as they are.
Chains halves_of(Series series);

/// The draws less the first of them, so that a mean of 1e8 costs an sd of 0.01 no digits.
Chains shifted(Series series, Split split);

/// Chains with their own means taken out.
struct CentredChains : Chains {
  explicit CentredChains(Chains chains);

  std::vector<double> means;
  std::vector<double> variances;  ///< with the divisor length - 1; NaN for a single draw
};

/// Where one chain's draws lie.
struct ChainSpread {
  double low, high;
  double mean;      ///< less the series' first draw
  double variance;  ///< NaN for a single draw
};

/// The series must be usable.
std::vector<ChainSpread> spreads_of(Series series);

}  // namespace mc::detail
