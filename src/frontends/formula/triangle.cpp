// Householder reflections fold a few rows at a time into the triangle, so that they stay in the cache.
#include "frontends/formula/triangle.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace mc::detail {
namespace {

constexpr std::size_t fold_lanes = 8;
constexpr std::size_t fold_rows = 128;

/// `count` is a multiple of the lanes, whose separate sums the compiler can keep in vectors.
double dot_in_lanes(const double* left, const double* right, std::size_t count) {
  std::array<double, fold_lanes> sums{};
  for (std::size_t first = 0; first < count; first += fold_lanes) {
    for (std::size_t lane = 0; lane < fold_lanes; ++lane)
      sums[lane] += left[first + lane] * right[first + lane];
  }
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

/// `upper` has rows of `width` numbers, and takes in as many of the columns of `work` as it has rows.
void fold(std::span<double> upper, std::size_t width, double* work, std::size_t height) {
  for (std::size_t pivot = 0; pivot * width < upper.size(); ++pivot) {
    double* const row = &upper[pivot * width];
    double* const mirror = work + pivot * height;
    const double squares = dot_in_lanes(mirror, mirror, height);
    if (squares < std::numeric_limits<double>::min()) continue;
    const double diagonal = -std::copysign(std::sqrt(row[pivot] * row[pivot] + squares), row[pivot]);
    const double head = row[pivot] - diagonal;
    for (std::size_t index = 0; index < height; ++index) mirror[index] /= head;
    const double strength = -head / diagonal;
    row[pivot] = diagonal;
    for (std::size_t column = pivot + 1; column < width; ++column) {
      double* const other = work + column * height;
      const double along = strength * (row[column] + dot_in_lanes(mirror, other, height));
      row[column] -= along;
      for (std::size_t index = 0; index < height; ++index) other[index] -= along * mirror[index];
    }
  }
}

}  // namespace

Triangle::Triangle(const Design& design, std::vector<const DesignColumn*> columns)
    : design_(design), columns_(std::move(columns)), squares_(columns_.size()) {
  const std::vector<int>& blocks = design.block_of_row;
  blocks_.resize(blocks.empty() ? 1 : 1 + *std::ranges::max_element(blocks));
  for (const DesignColumn* column : columns_) {
    const std::vector<int>& rows = column->rows;
    const int block = rows.empty() ? 0 : block_of(rows.front());
    const bool is_local = column->is_sparse && !blocks.empty() &&
                          std::ranges::all_of(rows, [&](int row) { return blocks[row] == block; });
    std::vector<std::size_t>& list = is_local ? blocks_[block].own : shared_;
    is_shared_.push_back(!is_local);
    place_.push_back(list.size());
    list.push_back(place_.size() - 1);
  }
}

void Triangle::list_cells() {
  first_cell_.resize(design_.rows + 1);
  for (const DesignColumn* column : columns_) {
    for (const int row : column->rows) ++first_cell_[row];
  }
  std::partial_sum(first_cell_.begin(), first_cell_.end(), first_cell_.begin());
  cells_.resize(first_cell_.back());
  for (std::size_t index = 0; index < columns_.size(); ++index) {
    if (!columns_[index]->is_sparse) continue;
    columns_[index]->for_each([&](std::size_t row, double value) {
      cells_[--first_cell_[row]] = {index, value};
    });
  }
}

void Triangle::add(std::vector<int> rows, const Pace& pace) {
  if (first_cell_.empty()) {
    list_cells();
    corner_.resize(shared_.size() * shared_.size());
    for (Band& block : blocks_) block.entries.resize(block.own.size() * width_of(block));
  }
  if (blocks_.size() > 1)
    std::ranges::stable_sort(rows, [&](int left, int right) { return block_of(left) < block_of(right); });
  std::vector<double> work;
  for (std::size_t first = 0, end = 0; first < rows.size(); first = end) {
    const int block = block_of(rows[first]);
    while (end < std::min(rows.size(), first + fold_rows) && block_of(rows[end]) == block) ++end;
    add_to_block(blocks_[block], std::span(rows).subspan(first, end - first), work);
    const std::size_t width = width_of(blocks_[block]);
    pace(end, rows.size(), (end - first) * width * width);
  }
}

void Triangle::add_to_block(Band& block, std::span<const int> rows, std::vector<double>& work) {
  const std::size_t height = (rows.size() + fold_lanes - 1) / fold_lanes * fold_lanes;
  const std::size_t width = width_of(block);
  work.assign(width * height, 0);
  for (std::size_t index = 0; index < rows.size(); ++index) {
    for (std::size_t cell = first_cell_[rows[index]]; cell < first_cell_[rows[index] + 1]; ++cell) {
      const auto [column, value] = cells_[cell];
      work[(place_[column] + (is_shared_[column] ? block.own.size() : 0)) * height + index] = value;
    }
  }
  for (std::size_t place = 0; place < width; ++place) {
    const std::size_t column = column_at(block, place);
    double* const values = &work[place * height];
    if (const DesignColumn& source = *columns_[column]; !source.is_sparse)
      std::transform(rows.begin(), rows.end(), values, [&](int row) { return source.values()[row]; });
    squares_[column] += dot_in_lanes(values, values, height);
  }
  fold(block.entries, width, work.data(), height);
  fold(corner_, shared_.size(), work.data() + block.own.size() * height, height);
}

std::vector<std::vector<double>> Triangle::factor() const {
  std::vector<std::vector<double>> columns(columns_.size(), std::vector<double>(columns_.size()));
  std::size_t row = 0;
  const auto copy = [&](const Band& band, const std::vector<double>& entries) {
    for (std::size_t first = 0; first < entries.size(); first += width_of(band), ++row) {
      for (std::size_t place = 0; place < width_of(band); ++place)
        columns[column_at(band, place)][row] = entries[first + place];
    }
  };
  for (const Band& block : blocks_) copy(block, block.entries);
  copy({}, corner_);
  return columns;
}

/// Sets the weights of the columns in which the band's first `count` rows start, so that those rows sum to 0.
void Triangle::solve_band(const Band& band, std::size_t count, std::vector<double>& weights) const {
  for (std::size_t pivot = count; pivot-- > 0;) {
    const double* const row = &(band.own.empty() ? corner_ : band.entries)[pivot * width_of(band)];
    double sum = 0;
    for (std::size_t place = pivot + 1; place < width_of(band); ++place)
      sum += row[place] * weights[column_at(band, place)];
    weights[column_at(band, pivot)] = -sum / row[pivot];
  }
}

std::optional<Triangle::Dependence> Triangle::dependence() const {
  Dependence found{0, std::vector<double>(columns_.size())};
  const auto is_in = [&](const Band& band, const std::vector<double>& entries) {
    for (std::size_t pivot = 0; pivot * width_of(band) < entries.size(); ++pivot, ++found.place) {
      found.last = column_at(band, pivot);
      if (std::abs(entries[pivot * (width_of(band) + 1)]) > 1e-12 * std::sqrt(squares_[found.last])) continue;
      found.weights[found.last] = 1;
      solve_band(band, pivot, found.weights);
      return true;
    }
    return false;
  };
  if (std::ranges::none_of(blocks_, [&](const Band& block) { return is_in(block, block.entries); })) {
    if (!is_in({}, corner_)) return {};
    for (const Band& block : blocks_) solve_band(block, block.own.size(), found.weights);
  }
  const double negligible = 1e-7 * std::sqrt(squares_[found.last]);
  for (std::size_t column = found.last + 1; column < columns_.size(); ++column) {
    if (std::abs(found.weights[column]) * std::sqrt(squares_[column]) > negligible) found.last = column;
  }
  return found;
}

}  // namespace mc::detail
