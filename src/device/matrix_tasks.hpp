// The loops of warm-up's linear algebra on a GPU. A matrix lies column after column, and each sum is taken in
// an order that its sizes alone decide.
#pragma once

#include <cstdint>
#include <variant>

#include <manychain/kernels/moves/map.hpp>

namespace mc::detail {

struct Strided {
  const double* values = nullptr;
  std::int64_t row_step = 1, column_step = 0;

  MC_FN double operator()(std::int64_t row, std::int64_t column) const {
    return values[row * row_step + column * column_step];
  }
  Strided transposed() const { return {values, column_step, row_step}; }
};

/// Copies or adds each entry, which may be shifted, scaled and squared on the way.
struct CopyEntries {
  Strided from{};
  const int* chosen = nullptr;                        ///< the row that each comes from
  const double *shifts = nullptr, *scales = nullptr;  ///< of each column
  double factor = 1;
  bool squares = false, adds = false;
  double* to = nullptr;
  std::int64_t rows = 0, column_step = 0;

  MC_FN void operator()(std::int64_t index) const {
    const std::int64_t column = index / rows;
    const std::int64_t row = index - column * rows;
    double value = from(chosen != nullptr ? chosen[row] : row, column);
    if (shifts != nullptr) value += shifts[column];
    if (scales != nullptr) value *= scales[column];
    value *= squares ? factor * value : factor;
    double& entry = to[row + column * column_step];
    entry = adds ? entry + value : value;
  }
};

/// The sums over k of left(i, k) right(k, j). A thread takes one i, `tile` of the j, and every `chunks`th k.
/// Each chunk writes a matrix of its own.
template <int tile>
struct SumProducts {
  Strided left{}, right{};       ///< without a right, it sums the left's rows
  std::int64_t right_shift = 0;  ///< from one i to the next, for the dot products of two matrices' rows
  std::int64_t rows = 0, depth = 0, columns = 1, chunks = 1;
  bool adds = false;
  double* to = nullptr;

  std::int64_t threads() const { return rows * chunks * ((columns + tile - 1) / tile); }
  /// Neighbouring threads then take neighbouring k, and else neighbouring i.
  MC_FN bool reads_along() const { return left.column_step == 1; }

  MC_FN void operator()(std::int64_t index) const {
    const std::int64_t first = index / (rows * chunks) * tile;
    const std::int64_t within = index % (rows * chunks);
    const std::int64_t row = reads_along() ? within / chunks : within % rows;
    const std::int64_t chunk = reads_along() ? within % chunks : within / rows;
    std::int64_t starts[tile];
    double sums[tile] = {};
    MC_UNROLL
    for (int j = 0; j < tile; ++j)
      starts[j] = row * right_shift + (first + j < columns ? first + j : first) * right.column_step;
    for (std::int64_t k = chunk; k < depth; k += chunks) {
      const double entry = left(row, k);
      if (right.values == nullptr) {
        sums[0] += entry;
        continue;
      }
      MC_UNROLL
      for (int j = 0; j < tile; ++j) sums[j] += entry * right.values[starts[j] + k * right.row_step];
    }
    MC_UNROLL
    for (int j = 0; j < tile; ++j) {
      if (first + j >= columns) break;
      double& entry = to[(chunk * columns + first + j) * rows + row];
      entry = adds ? entry + sums[j] : sums[j];
    }
  }
};

inline constexpr int product_tile = 8;

/// Takes each row of draws, and its gradient, into a map's coordinates.
struct MapDraws {
  Map map;
  double *positions, *gradients, *log_jacobians;  ///< the last may be null
  std::int64_t row_step, column_step;

  struct Row {
    double* first;
    std::int64_t step;
    MC_FN double& operator[](int column) const { return first[column * step]; }
  };

  MC_FN void operator()(std::int64_t row) const {
    const Row point{positions + row * row_step, column_step};
    const Row gradient{gradients + row * row_step, column_step};
    double log_jacobian = 0;
    for (int index = map.links - 1; index >= 0; --index) {
      const LinkAt<double> link(map, index, point);
      link.to_mapped(point, gradient,
                     [&](int /*which*/, int parent, double gain) { gradient[parent] += gain; });
      if (log_jacobians != nullptr) log_jacobian += math::log(link.sd);
    }
    if (log_jacobians != nullptr) log_jacobians[row] = log_jacobian;
  }
};

struct MatrixTask {
  std::variant<CopyEntries, SumProducts<1>, SumProducts<product_tile>, MapDraws> task;
};

}  // namespace mc::detail
