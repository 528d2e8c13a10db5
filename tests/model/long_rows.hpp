// A regression on many rows, written in several ways that all have one density.
#pragma once

#include <cmath>
#include <vector>

#include <manychain/model.hpp>

namespace mc::test {

enum class Loop { plain, in_order, backwards, late, carrying };

struct LongRows {
  static constexpr int rows = 4099, columns = 3;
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
      at.likelihood(-product * at.value(product));
    });
    if (which != Loop::late) return;
    // `first` holds a product from a block that has gone.
    const auto second = dot(at(w), design.row(1));
    at.likelihood(-square(first - second) - square(second));
  }
};

}  // namespace mc::test
