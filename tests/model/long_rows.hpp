// A regression on many rows, written in several ways that all have one density.
#pragma once

#include <cmath>
#include <vector>

#include <manychain/model.hpp>

namespace mc::test {

enum class Loop { plain, in_order, backwards, late, twice, carrying };

struct LongRows {
  static constexpr int rows = 4099, columns = 3;
  static constexpr bool is_also_split = true, is_also_tiled = true;
  Loop which;
  DataMatrix design;
  Positive scale;
  Vector w;

  explicit LongRows(Builder& b)
      : which(static_cast<Loop>(b.integer("which"))),
        scale(b.positive("scale")),
        w(b.vector("w", columns, above(-1))) {
    std::vector<double> values(rows * columns);
    for (std::size_t index = 0; index < values.size(); ++index) values[index] = std::sin(index * index);
    design = {b.column("design", values), rows, columns};
  }

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(normal(at(w), 0, at(scale)));
    at.prior(exponential(at(scale), 1));
    const auto first = dot(design.row(0), at(w)) + dot(design.row(1), at(w));
    int carried = 0;
    at.rows(rows, [&](int index) {
      const int row = which == Loop::backwards  ? rows - 1 - index
                      : which == Loop::carrying ? carried++
                                                : index;
      if (which == Loop::late && row < 2) return;
      if (which == Loop::plain) return at.likelihood(-square(sum(design.row(row) * at(w))));
      // One factor's gradient can be held back, and the other's is recorded.
      const auto product = dot(design.row(row), at(w));
      at.likelihood(-product * at.value(which == Loop::twice ? dot(design.row(row), at(w)) : product));
    });
    if (which != Loop::late) return;
    // `first` holds a product from a block that has gone.
    const auto second = dot(at(w), design.row(1));
    at.likelihood(-square(first - second) - square(second));
  }
};

/// Rows that scatter over groups, long sums, and long vectors with bounds.
struct Scattered {
  static constexpr int groups = 300;
  static constexpr bool is_also_split = true;
  /// What its rows leave behind: nothing, a value for a derived quantity, one for a term, or one for a later
  /// row.
  enum Left { nothing, derived, term, lagged } leaves;
  Real floor;
  Vector effects, scales, shares;
  Derived of_rows, squares, total;

  explicit Scattered(Builder& b)
      : leaves(static_cast<Left>(b.integer("which"))),
        floor(b.real("floor")),
        effects(b.vector("effects", groups)),
        scales(b.vector("scales", groups, above(floor))),
        shares(b.array(40, [&] { return b.simplex("shares", 3); })[37]),
        of_rows(b.derived("of_rows", groups)),
        squares(b.derived("squares", groups)),
        total(b.derived("total")) {}

  template <class At>
  MC_FN void density(At& at) const {
    // One long sum is kept for the rows, and holds another. The third is in a term.
    const auto mean = at.value(sum(at(effects)) / groups);
    const auto spread = at.value(sum(square(at(effects) - mean)) / groups);
    at.prior(-square(dot(at(effects), at(scales)) / groups) + at(shares, 1) * at(floor));
    at.prior(normal(at(scales), 1, 2));
    const auto left = at.vector(2);
    double top = 0;
    double season[12] = {};
    at.rows(3 * groups + 7, [&](int row) {
      const int group = row * row % groups;
      const auto predictor = at.value(mean + at(effects, group) * at(shares, row % 3));
      at.likelihood(normal(row % 5, predictor, spread + square(at(scales, row % groups))));
      if (row < groups) at.report(of_rows, row, predictor);
      if (row == 1 && leaves == derived) left[1] = predictor;
      if (row == 3 && leaves == term) top = 1;
      // Compilers record these two arguments in either order.
      if (row < groups)
        at.prior(
            normal(season[row % 12], at.value(2 * at(effects, row)), at.value(1 + square(at(scales, row)))));
      if (leaves == lagged) season[row % 12] = row % 5;
    });
    at.prior(normal(at(floor), top, 1));
    at.report(squares, square(at(effects)));
    at.report(total, sum(at(scales)) + left[1]);
  }
};

}  // namespace mc::test
