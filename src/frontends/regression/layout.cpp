// Two kinds of row get a cheaper form: binary ones a factor, and Gaussian ones their sufficient statistics.
#include "frontends/regression/layout.hpp"

#include <algorithm>
#include <numeric>

#include <manychain/kernels/regression/tiled_pass.hpp>

#include "frontends/regression/guesses.hpp"
#include "frontends/regression/indexed.hpp"
#include "frontends/regression/tiles.hpp"
#include "model/split.hpp"
#include "options/table.hpp"

namespace mc::detail {
namespace {

bool has_one_trial_a_row(const Design& design) {
  for (std::size_t row = 0; row < design.rows; ++row) {
    if (design.trials(row) != 1) return false;
  }
  return true;
}

RowFamily row_family(const Design& design, Family family) {
  const RowFamily rows = entry_of(family).rows.value();
  return rows == RowFamily::logistic && design.groupings.empty() && has_one_trial_a_row(design)
             ? RowFamily::binary
             : rows;
}

double log_factorial(double count) { return count < 2 ? 0 : math::log_gamma(count + 1).value; }

/// As kernels/regression/binary.hpp asks.
double factor_of(const Design& design, RowFamily family, std::size_t row) {
  return family == RowFamily::binary ? (2 * design.response[row] - 1) / math::log_two : 1;
}

/// How the rows lie in memory.
struct RowLayout {
  int height;
  long rows, spare;  ///< with the padding; and numbers after the design's last
};

Numbers tiled_design(const Design& design, std::span<const int> chosen, RowFamily family,
                     const RowLayout& tiling, Storage& storage, const Pace& pace) {
  const auto rows = static_cast<long>(design.rows);
  const long columns = std::ssize(chosen);
  const int height = tiling.height;
  const Numbers whole = storage.reserve(tiling.rows * columns + tiling.spare);
  // A few tiles at a time, which stay in the cache.
  const long band = 4L * height;
  std::vector<double> values(band);
  std::vector<double> factors(band);
  std::vector<long> places(band);
  std::vector<double> tiled;
  for (long first = 0; first < rows; first += band) {
    const long count = std::min(band, rows - first);
    tiled.assign(tiled_size(count, columns, height), 0);
    for (long row = 0; row < count; ++row) {
      factors[row] = factor_of(design, family, first + row);
      places[row] = tiled_index(row, 0, columns, height);
    }
    for (long column = 0; column < columns; ++column) {
      design.columns[chosen[column]].read(first, std::span(values).first(count));
      for (long row = 0; row < count; ++row)
        tiled[places[row] + column * height] = factors[row] * values[row];
    }
    storage.write(whole, first * columns, tiled);
    pace(first + count, rows, count * columns);
  }
  return whole;
}

std::vector<double> row_values(const Design& design, RowFamily family, bool has_counts, long padded_rows) {
  const auto rows = static_cast<long>(design.rows);
  if (family == RowFamily::binary) {
    std::vector<double> offsets(padded_rows, certain_predictor);
    for (long row = 0; row < rows; ++row) offsets[row] = factor_of(design, family, row) * design.offset[row];
    return offsets;
  }
  std::vector<double> values;
  for (long row = 0; row < rows; ++row) {
    const double response = design.response[row];
    const double failures = design.failures.empty() ? 0 : design.failures[row];
    double constant = family == RowFamily::gaussian ? -math::log_root_two_pi : 0;
    if (has_counts) constant -= log_factorial(response);
    if (!design.failures.empty()) constant += log_factorial(response + failures) - log_factorial(failures);
    values.insert(values.end(), {response, failures, design.offset[row], constant});
  }
  values.resize(padded_rows * row_size);
  return values;
}

/// `dense` are the columns of the tiled design.
void add_rows(const Design& design, std::span<const int> dense, Family family, bool in_tiles,
              Storage& storage, RegressionTarget& target, const Pace& pace) {
  target.rows = static_cast<int>(design.rows);
  const int height = tile_height(!storage.is_on_host(), target.family == RowFamily::binary && !in_tiles);
  const RowLayout tiling{height, tiled_size(target.rows, 1, in_tiles ? TiledPass::step_rows : height),
                         in_tiles ? TiledPass::column_group * height : 0};
  target.design = tiled_design(design, dense, target.family, tiling, storage, pace);
  target.row_values = storage.add(
      row_values(design, target.family, entry_of(family).response != FamilyEntry::real, tiling.rows));
}

void add_groups(const Design& design, Storage& storage, RegressionTarget& target) {
  std::vector<int> first_group{0};
  std::vector<int> group_of_row(design.rows * design.groupings.size());
  for (const Grouping& grouping : design.groupings) {
    for (std::size_t row = 0; row < design.rows; ++row) {
      group_of_row[row * design.groupings.size() + first_group.size() - 1] =
          first_group.back() + grouping.level_of_row[row];
    }
    first_group.push_back(first_group.back() + static_cast<int>(grouping.levels.size()));
  }
  target.groupings = static_cast<int>(design.groupings.size());
  target.groups = first_group.back();
  target.first_group = storage.add(first_group);
  target.group_of_row = storage.add(group_of_row);
}

/// Of the busiest of so many threads.
double longest_operations(const RegressionTarget& target, int threads) {
  const RowShare first{0, threads};
  const int rows =
      std::min(target.rows, split_height * first.own((target.rows + split_height - 1) / split_height));
  return rows * (2.0 * target.dense_width() + operations_of_an_entry * target.indexed.of_a_row +
                 Cost::of_a_term + 4 * target.groupings) +
         Cost::of_a_term * first.own(target.group_index(0)) +
         first.own(target.groups) * (3.0 * target.columns + 3 * Cost::of_a_term);
}

}  // namespace

RegressionTarget lay_out(const Design& design, Family family, const std::vector<double>& priors,
                         const Options& options, Storage& storage, const Pace& pace, StagedModel*& staged) {
  RegressionTarget target;
  target.family = row_family(design, family);
  target.columns = static_cast<int>(design.names.size());
  target.family_parameters = entry_of(family).parameter_count();
  target.dispersion_power = entry_of(family).dispersion_power;
  add_groups(design, storage, target);
  std::vector<int> all(target.columns);
  std::iota(all.begin(), all.end(), 0);
  const bool may_rotate =
      target.family == RowFamily::gaussian && design.groupings.empty() && design.rows > 2 * (all.size() + 1);
  const double share_of_rows = may_rotate ? (target.columns + 1.0) / static_cast<double>(design.rows) : 1;
  // Gibbs steps and the selection of terms read the design themselves.
  const ColumnIndex index(design);
  const bool is_indexed =
      options.move != Move::gibbs && options.move != Move::reversible_jump &&
      2 * (index.operations() + Cost::of_a_term) < share_of_rows * (2 * target.columns + Cost::of_a_term);
  bool in_tiles = false;
  if (is_indexed) {
    target.family = entry_of(family).rows.value();
    target.indexed = index.store(storage);
    add_rows(design, index.dense(), family, false, storage, target, pace.part(0, 0.7));
  } else if (may_rotate) {
    add_rows(rotated(design, pace.part(0, 0.9)), all, family, false, storage, target, pace.part(0.9, 1));
    target.empty_rows = static_cast<int>(design.rows) - target.rows;
  } else {
    target.rows = static_cast<int>(design.rows);
    in_tiles = !storage.is_on_host() && suits_tiles(target, options);
    add_rows(design, all, family, in_tiles, storage, target, pace.part(0, 0.7));
  }
  target.priors = storage.add(priors);
  target.group_values = storage.add(
      guess_groups(design, family, options.tempering || gives_evidence(options), pace.part(0.7, 1)));
  if (in_tiles) staged = stage_in_tiles(target, storage);
  return target;
}

Cost cost_of(const RegressionTarget& target) { return {longest_operations(target, 1)}; }

SplitShape plan_split(const Design& design, const Description& description, Storage& storage,
                      RegressionTarget& target) {
  const int leading = target.group_index(0);
  // Each thread also clears its part of the leading gradient, which is then added up.
  SplitShape split = choose_split(
      description, [&](int threads) { return longest_operations(target, threads) + 4.0 * leading; });
  if (split.threads == 0) return split;
  split.workspace = target.own_lanes() + leading;
  split.common = warp_size * leading + (target.groups > 0 ? target.groups + target.rows : 0);
  std::vector<Contribution> contributions;
  for (int k = 0; k < leading; ++k) {
    for (int thread = 0; thread < split.threads; ++thread)
      contributions.push_back({k, cell_of(thread, target.own_lanes() + k, split.workspace)});
  }
  target.to_leading = {storage.add(gather_table(contributions))};
  contributions.clear();
  int first = 0;
  for (const Grouping& grouping : design.groupings) {
    for (int row = 0; row < target.rows; ++row)
      contributions.push_back({first + grouping.level_of_row[row], row});
    first += static_cast<int>(grouping.levels.size());
  }
  target.to_groups = {storage.add(gather_table(contributions))};
  return split;
}

}  // namespace mc::detail
