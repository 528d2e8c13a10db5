// The triangle R of X = Q R, for some columns of a design. It has their lengths and angles, and unlike X'X it
// loses no digits.
#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "frontends/formula/design.hpp"

namespace mc::detail {

/// A column that lies within one of the design's blocks of rows is reduced there, so time goes only with the
/// square of the other, shared columns. Each column is taken less its `elsewhere`.
class Triangle {
 public:
  /// It refers to the design and the columns, and starts with no rows.
  Triangle(const Design& design, std::vector<const DesignColumn*> columns);

  std::size_t shared_columns() const { return shared_.size(); }
  void add(std::vector<int> rows, const Pace& pace);

  /// R, column after column. Its rows are in no special order.
  std::vector<std::vector<double>> factor() const;

  struct Dependence {
    std::size_t place = 0;        ///< how far the reduction had got
    std::vector<double> weights;  ///< of the columns, in a sum that is 0 in the rows added
    std::size_t last = 0;         ///< the last column that matters in that sum
  };
  /// The first that the reduction meets.
  std::optional<Dependence> dependence() const;

 private:
  /// The rows of R that start in `own` columns. Each has those columns, and then the shared ones.
  struct Band {
    std::vector<std::size_t> own;
    std::vector<double> entries;
  };
  struct Cell {
    std::size_t column = 0;
    double value = 0;
  };

  void list_cells();
  void add_to_block(Band& block, std::span<const int> rows, std::vector<double>& work);
  void solve_band(const Band& band, std::size_t count, std::vector<double>& weights) const;
  std::size_t width_of(const Band& band) const { return band.own.size() + shared_.size(); }
  std::size_t column_at(const Band& band, std::size_t place) const {
    return place < band.own.size() ? band.own[place] : shared_[place - band.own.size()];
  }
  int block_of(int row) const { return design_.block_of_row.empty() ? 0 : design_.block_of_row[row]; }

  const Design& design_;
  std::vector<const DesignColumn*> columns_;
  std::vector<Band> blocks_;
  std::vector<std::size_t> shared_;
  std::vector<double> corner_;  ///< the rows of R that start in shared columns
  std::vector<bool> is_shared_;
  std::vector<std::size_t> place_;  ///< of each column, among its block's or the shared ones
  std::vector<double> squares_;     ///< each column's sum, over the rows added
  // The sparse columns, row by row.
  std::vector<std::size_t> first_cell_;
  std::vector<Cell> cells_;
};

/// Finds one of `columns` that those before it span: "'x' is 0 in every row", or "'x' is collinear with the
/// columns before it". It does not look if more than `most_shared` lie across the design's blocks.
std::optional<std::string> describe_collinear(
    const Design& design, std::span<const std::size_t> columns, const Pace& pace,
    std::size_t most_shared = std::numeric_limits<std::size_t>::max());

}  // namespace mc::detail
