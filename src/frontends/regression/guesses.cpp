// Pooled estimates on the scale of each family's link.
#include "frontends/regression/guesses.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

namespace mc::detail {
namespace {

/// What some rows say of their common linear predictor, less the offset.
struct Guess {
  double value = 0;
  /// Its variance is fixed + scaled * dispersion, as in kernels/regression/groups.hpp.
  double fixed = 0, scaled = 0;
};

template <class Value>
double mean_over(std::span<const std::size_t> rows, Value value) {
  double total = 0;
  for (const std::size_t row : rows) total += value(row);
  return total / static_cast<double>(rows.size());
}

Guess guess_binomial(const Design& design, Family family, std::span<const std::size_t> rows) {
  const auto count = static_cast<double>(rows.size());
  const double successes =
      0.5 + count * mean_over(rows, [&](std::size_t row) { return design.response[row]; });
  const double failures =
      0.5 + count * mean_over(rows, [&](std::size_t row) { return design.failures[row]; });
  // The probit is close to the logit over 1.7.
  const double scale = entry_of(family).link == FamilyEntry::probit ? 1 / 1.7 : 1;
  return {scale * std::log(successes / failures) -
              mean_over(rows, [&](std::size_t row) { return design.offset[row]; }),
          scale * scale * (1 / successes + 1 / failures)};
}

Guess guess_predictor(const Design& design, Family family, std::span<const std::size_t> rows) {
  const auto count = static_cast<double>(rows.size());
  const auto excess = [&](std::size_t row) { return design.response[row] - design.offset[row]; };
  const FamilyEntry& entry = entry_of(family);
  switch (entry.link) {
    case FamilyEntry::identity: {
      if (!entry.has_heavy_tails()) return {mean_over(rows, excess), 0, 1 / count};
      std::vector<double> values(rows.size());
      std::transform(rows.begin(), rows.end(), values.begin(), excess);
      std::ranges::sort(values);
      return {(values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2, 0, 1.5 / count};
    }
    case FamilyEntry::log: {
      const double events =
          0.5 + count * mean_over(rows, [&](std::size_t row) { return design.response[row]; });
      const double exposure =
          count * mean_over(rows, [&](std::size_t row) { return std::exp(design.offset[row]); });
      const double rate = std::log(events / exposure);
      return {std::isfinite(rate) ? rate : 0, 1 / events, entry.parameter_count() > 0 ? 1 / count : 0};
    }
    case FamilyEntry::logit:
    case FamilyEntry::probit: break;
  }
  return guess_binomial(design, family, rows);
}

}  // namespace

std::vector<double> guess_groups(const Design& design, Family family, bool is_tempered, const Pace& pace) {
  constexpr std::size_t guess_size = 3;
  const std::size_t columns = design.names.size();
  std::vector<double> values;
  std::size_t done = 0;
  for (const Grouping& grouping : design.groupings) {
    std::vector<std::vector<std::size_t>> members(grouping.levels.size());
    for (std::size_t row = 0; row < design.rows; ++row) members[grouping.level_of_row[row]].push_back(row);
    const std::size_t first = values.size();
    for (const auto& rows : members) {
      const Guess guess = is_tempered ? Guess{0, 1e20, 0} : guess_predictor(design, family, rows);
      values.insert(values.end(), {guess.value, guess.fixed, guess.scaled});
      values.resize(values.size() + columns);
    }
    for (std::size_t column = 0; column < columns; ++column) {
      const std::vector<double> whole = design.whole_column(column);
      for (std::size_t group = 0; group < members.size(); ++group) {
        values[first + group * (guess_size + columns) + guess_size + column] =
            mean_over(members[group], [&](std::size_t row) { return whole[row]; });
      }
      pace(++done, columns * design.groupings.size(), design.rows);
    }
  }
  return values;
}

StartingRange guess_start(const Design& design, Family family, int family_parameters, int dimension,
                          const Pace& pace) {
  std::vector<std::size_t> rows(design.rows);
  std::iota(rows.begin(), rows.end(), 0);
  const auto usable = [](double size) { return size > 0 && std::isfinite(size) ? size : 1; };
  const double level = design.has_intercept ? guess_predictor(design, family, rows).value : 0;
  const double spread =
      has_identity_link(family)
          ? usable(std::sqrt(mean_over(rows,
                                       [&](std::size_t row) {
                                         return std::pow(design.response[row] - design.offset[row] - level,
                                                         2);
                                       })))
          : 1;

  // The linear predictor starts within about one such spread of the level, however many columns it has.
  StartingRange range{std::vector<double>(dimension), std::vector<double>(dimension, 0.5)};
  const std::size_t columns = design.names.size();
  for (std::size_t column = 0; column < columns; ++column) {
    const DesignColumn& own = design.columns[column];
    double squares = own.is_sparse
                         ? std::pow(own.elsewhere, 2) * static_cast<double>(design.rows - own.values().size())
                         : 0;
    for (const double value : own.values()) squares += value * value;
    range.scale[column] =
        spread / std::sqrt(columns) / usable(std::sqrt(squares / static_cast<double>(design.rows)));
    pace(column + 1, columns, design.rows);
  }
  if (design.has_intercept) range.center[0] = level;
  if (has_identity_link(family)) range.center[columns] = std::log(spread);
  if (entry_of(family).has_heavy_tails()) range.center[columns + 1] = std::log(10);
  std::fill_n(range.center.begin() + static_cast<std::ptrdiff_t>(columns) + family_parameters,
              design.groupings.size(), std::log(spread / 2));
  return range;
}

}  // namespace mc::detail
