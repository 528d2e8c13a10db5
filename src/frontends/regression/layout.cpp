// Two kinds of row get a cheaper form: binary ones a factor, and Gaussian ones their sufficient statistics.
#include "frontends/regression/layout.hpp"

#include <algorithm>

#include "frontends/regression/guesses.hpp"

namespace mc::detail {
namespace {

bool has_one_trial_a_row(const Design& design) {
  for (std::size_t row = 0; row < design.rows; ++row) {
    if (design.response[row] + design.failures[row] != 1) return false;
  }
  return true;
}

RowFamily row_family(const Design& design, Family family) {
  const RowFamily rows = entry_of(family).rows;
  return rows == RowFamily::logistic && design.groupings.empty() && has_one_trial_a_row(design)
             ? RowFamily::binary
             : rows;
}

double log_factorial(double count) { return count < 2 ? 0 : math::log_gamma(count + 1).value; }

/// As kernels/regression/binary.hpp asks.
double factor_of(const Design& design, RowFamily family, std::size_t row) {
  return family == RowFamily::binary ? (2 * design.response[row] - 1) / math::log_two : 1;
}

std::vector<double> tiled_design(const Design& design, RowFamily family, int height, const Pace& pace) {
  const auto rows = static_cast<long>(design.rows);
  const auto columns = static_cast<long>(design.names.size());
  std::vector<double> tiled;
  tiled.reserve(tiled_size(rows, columns, height));
  // A few rows at a time, which stay in the cache.
  const long band = 64;
  std::vector<double> values(band);
  std::vector<double> factors(band);
  std::vector<long> places(band);
  for (long first = 0; first < rows; first += band) {
    const long count = std::min(band, rows - first);
    tiled.resize(tiled_size(first + count, columns, height));
    for (long row = 0; row < count; ++row) {
      factors[row] = factor_of(design, family, first + row);
      places[row] = tiled_index(first + row, 0, columns, height);
    }
    for (long column = 0; column < columns; ++column) {
      design.columns[column].read(first, std::span(values).first(count));
      for (long row = 0; row < count; ++row)
        tiled[places[row] + column * height] = factors[row] * values[row];
    }
    pace(first + count, rows, count * columns);
  }
  return tiled;
}

std::vector<double> row_values(const Design& design, RowFamily family, bool has_counts, int height) {
  const auto rows = static_cast<long>(design.rows);
  if (family == RowFamily::binary) {
    std::vector<double> offsets(tiled_size(rows, 1, height), certain_predictor);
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
  values.resize(tiled_size(rows, row_size, height));
  return values;
}

void add_rows(const Design& design, Family family, Storage& storage, RegressionTarget& target,
              const Pace& pace) {
  const int height = tile_height(!storage.is_on_host(), target.family == RowFamily::binary);
  target.rows = static_cast<int>(design.rows);
  target.design = storage.add(tiled_design(design, target.family, height, pace));
  target.row_values =
      storage.add(row_values(design, target.family, entry_of(family).response != FamilyEntry::real, height));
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

}  // namespace

RegressionTarget lay_out(const Design& design, Family family, const std::vector<double>& priors,
                         bool is_tempered, Storage& storage, const Pace& pace) {
  RegressionTarget target;
  target.family = row_family(design, family);
  target.columns = static_cast<int>(design.names.size());
  target.family_parameters = entry_of(family).parameter_count();
  target.dispersion_power = entry_of(family).dispersion_power;
  if (target.family == RowFamily::gaussian && design.groupings.empty() &&
      design.rows > 2 * (design.names.size() + 1)) {
    add_rows(rotated(design, pace.part(0, 0.9)), family, storage, target, pace.part(0.9, 1));
    target.empty_rows = static_cast<int>(design.rows) - target.rows;
  } else {
    add_rows(design, family, storage, target, pace.part(0, 0.7));
  }
  target.priors = storage.add(priors);
  add_groups(design, storage, target);
  target.group_values = storage.add(guess_groups(design, family, is_tempered, pace.part(0.7, 1)));
  return target;
}

Cost cost_of(const RegressionTarget& target) {
  const double in_rows = target.rows * (2.0 * target.columns + Cost::of_a_term + 4 * target.groupings);
  return {in_rows + Cost::of_a_term * target.group_index(0) +
              target.groups * (3.0 * target.columns + 3 * Cost::of_a_term),
          target.rows >= Cost::fewest_split_rows ? in_rows : 0};
}

}  // namespace mc::detail
