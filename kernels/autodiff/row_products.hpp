// Products of a data matrix's rows with a vector of parameters, several rows at a time.
//
// A model asks for one row's product after another. Alone, each waits on its own sum, and its gradient reads
// and writes every adjoint. So once two rows have come in order, the next few are multiplied together, and
// their gradients are held back and added together.
#pragma once

#include <cstdint>

#include <manychain/kernels/core/grid.hpp>
#include <manychain/kernels/math/tile.hpp>

namespace mc::detail {

inline constexpr int block_rows = 8;

/// Writes the products, and zeros behind them for their adjoints.
template <class Lane>
MC_OUTLINE void multiply_rows(const RealOf<Lane>* rows, int width, Array<Lane> vector, Array<Lane> products) {
  Lane sums[block_rows];
  MC_UNROLL
  for (int r = 0; r < block_rows; ++r) sums[r] = Lane(0);
  for (long k = 0; k < width; ++k) {
    const Lane element = vector[k];
    MC_UNROLL
    for (long r = 0; r < block_rows; ++r) sums[r] = math::fma(element, Lane(rows[r * width + k]), sums[r]);
  }
  MC_UNROLL
  for (int r = 0; r < block_rows; ++r) {
    products[r] = sums[r];
    products[block_rows + r] = Lane(0);
  }
}

template <class Lane>
MC_OUTLINE void add_weighted_rows(const RealOf<Lane>* rows, int width, Array<Lane> weights,
                                  Array<Lane> vector) {
  Lane held[block_rows];
  MC_UNROLL
  for (int r = 0; r < block_rows; ++r) held[r] = weights[r];
  for (long k = 0; k < width; ++k) {
    Lane sum = vector[k];
    MC_UNROLL
    for (long r = 0; r < block_rows; ++r) sum = math::fma(held[r], Lane(rows[r * width + k]), sum);
    vector[k] = sum;
  }
}

/// On a GPU, the matrix that takes the most work has a copy in tiles, of which one load fetches four rows.
struct TiledMatrix {
  static constexpr int height = 16;
  Numbers by_rows{}, in_tiles{};
  int rows = 0, columns = 0;
  int slot = 0;  ///< of the parameters that it multiplies

  /// Negative for numbers that are not one of its rows.
  template <class Real>
  MC_INLINE int row_at(const Real* first, int width) const {
    const auto index =
        (reinterpret_cast<std::uintptr_t>(first) - reinterpret_cast<std::uintptr_t>(by_rows.as<Real>())) /
        sizeof(Real);
    // Data has fewer numbers than an int holds.
    if (width != columns || index >= static_cast<std::uintptr_t>(rows) * columns) return -1;
    return static_cast<int>(index) % columns == 0 ? static_cast<int>(index) / columns : -1;
  }
};

// The same two for a block in a TiledMatrix.

template <class Lane>
MC_OUTLINE void multiply_tiled_rows(const RealOf<Lane>* tile, int width, Array<Lane> vector,
                                    Array<Lane> products) {
  Lane sums[block_rows] = {};
  multiply_tile<TiledMatrix::height>(tile, vector, 0, width, sums);
  MC_UNROLL
  for (int r = 0; r < block_rows; ++r) {
    products[r] = sums[r];
    products[block_rows + r] = Lane(0);
  }
}

template <class Lane>
MC_OUTLINE void add_weighted_tiled_rows(const RealOf<Lane>* tile, int width, Array<Lane> weights,
                                        Array<Lane> vector) {
  Lane held[block_rows];
  MC_UNROLL
  for (int r = 0; r < block_rows; ++r) held[r] = weights[r];
  add_transposed_tile<TiledMatrix::height>(tile, held, width, vector);
}

/// A row of data, and the parameters' slots that it multiplies.
template <class Real>
struct RowTimesSlots {
  const Real* row = nullptr;
  int width = 0, slot = 0;

  MC_INLINE bool operator==(const RowTimesSlots& other) const {
    return row == other.row && width == other.width && slot == other.slot;
  }
  MC_INLINE RowTimesSlots below(int rows) const {
    return {row + static_cast<long>(rows) * width, width, slot};
  }
  template <class Lane, class Values>
  MC_INLINE Lane product(Values values) const {
    Lane sum(0);
    for (int k = 0; k < width; ++k) sum = math::fma(values[slot + k], Lane(row[k]), sum);
    return sum;
  }
};

/// Where a product's adjoint can wait, for as long as its block is the present one.
struct BlockPlace {
  int block = -1, row = 0;
};

template <class Lane, bool records>
class RowProducts {
 public:
  using Request = RowTimesSlots<RealOf<Lane>>;
  static constexpr int lanes = 2 * block_rows;

  /// `lanes` of them: a block's products, and then their adjoints.
  Array<Lane> memory;
  TiledMatrix matrix{};

  MC_INLINE explicit RowProducts(Array<Lane> own) : memory(own) {}

  /// `rows_follow` is whether the matrix holds a whole block from this row on. It may set `place`.
  MC_INLINE Lane multiply(Request asked, bool rows_follow, Array<Lane> values, Array<Lane> adjoints,
                          BlockPlace& place) {
    const bool is_in_order = asked == expected_;
    expected_ = asked.below(1);
    if (!is_in_order || used_ == block_rows) {
      used_ = block_rows;
      const int row = is_device_code ? matrix.row_at(asked.row, asked.width) : -1;
      const bool begins = row < 0 ? is_in_order : row % block_rows == 0 && (is_in_order || row == 0);
      if (!begins || !rows_follow) return asked.template product<Lane>(values);
      flush(adjoints);
      begin_block(asked, row, values);
    }
    place = {blocks_, used_};
    return memory[used_++];
  }

  /// Returns false if the product's block has gone.
  MC_INLINE bool hold_back(BlockPlace place, Lane adjoint) const {
    if (place.block != blocks_) return false;
    memory[block_rows + place.row] += adjoint;
    return true;
  }

  /// Once for each block, before the parameters' adjoints are read.
  MC_INLINE void flush(Array<Lane> adjoints) const {
    if (!records || blocks_ == 0) return;
    if constexpr (is_device_code) {
      if (is_tiled_)
        return add_weighted_tiled_rows(first_.row, first_.width, memory.from(block_rows),
                                       adjoints.from(first_.slot));
    }
    add_weighted_rows(first_.row, first_.width, memory.from(block_rows), adjoints.from(first_.slot));
  }

 private:
  MC_INLINE void begin_block(Request asked, [[maybe_unused]] int tiled_row, Array<Lane> values) {
    first_ = asked;
    used_ = 0;
    ++blocks_;
    if constexpr (is_device_code) {
      is_tiled_ = tiled_row >= 0;
      if (is_tiled_) {
        first_.row =
            matrix.in_tiles.as<RealOf<Lane>>() + tiled_index(tiled_row, 0, asked.width, TiledMatrix::height);
        return multiply_tiled_rows(first_.row, asked.width, values.from(asked.slot), memory);
      }
    }
    multiply_rows(asked.row, asked.width, values.from(asked.slot), memory);
  }

  bool is_tiled_ = false;
  Request first_, expected_;
  int used_ = block_rows, blocks_ = 0;
};

template <class Real>
struct RowAdjoint {
  RowTimesSlots<Real> factors;
  BlockPlace place;

  template <class Lane, class Sink>
  MC_INLINE void backward(Lane adjoint, const Sink& sink) const {
    if constexpr (requires { sink.hold_back(place, adjoint); }) {
      if (sink.hold_back(place, adjoint)) return;
    }
    for (int k = 0; k < factors.width; ++k) sink(factors.slot + k, adjoint * Lane(factors.row[k]));
  }
};

}  // namespace mc::detail
