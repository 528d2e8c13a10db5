// What RowProducts does for one chain, a block does here for a tile of them. No model branches on its
// parameters, so all threads ask for the same row together. Any order of rows is right, and a run is fast.
#pragma once

#include <cstdint>

#include <manychain/kernels/autodiff/row_products.hpp>
#include <manychain/kernels/tiles/products.cuh>

namespace mc::detail {

static_assert(TiledMatrix::height == Tiling::height);

template <class Real, class Products>
class TiledRowProducts {
 public:
  using Request = RowTimesSlots<Real>;

  /// `memory` is the block's part of ModelPass::products.
  MC_DEVICE TiledRowProducts(const TiledMatrix& matrix, Real* memory, Array<Real> values)
      : matrix_(matrix), memory_(memory) {
    for (int k = 0; k < Tiling::padded(matrix.columns); ++k)
      memory[k * Tiling::most_chains + own_share().index] = k < matrix.columns ? values[matrix.slot + k] : 0;
  }

  MC_DEVICE Real multiply(Request asked, bool /*rows_follow*/, Array<Real> values, Array<Real> /*adjoints*/,
                          BlockPlace& place) {
    const int row = row_of(asked);
    if (row < 0) return asked.template product<Real>(values);
    if (row / Rows::rows != step_) turn_to(row / Rows::rows);
    // Its derivative has the product's place from here on.
    const int within = row % Rows::rows;
    if ((taken_ >> within & 1) != 0) return asked.template product<Real>(values);
    taken_ |= std::uint64_t{1} << within;
    place = {turns_, within};
    const Real product = own()[within];
    own()[within] = 0;
    return product;
  }

  MC_DEVICE bool hold_back(BlockPlace place, Real adjoint) const {
    if (place.block != turns_) return false;
    own()[place.row] += adjoint;
    return true;
  }

  /// Once, at the end.
  MC_DEVICE void flush(Array<Real> adjoints) {
    if (step_ < 0) return;
    turn_to(-1);
    for (int k = 0; k < matrix_.columns; ++k)
      adjoints[matrix_.slot + k] += gradients()[k * Tiling::most_chains + own_share().index];
  }

 private:
  using Rows = RowsOfChains<Real>;

  static MC_DEVICE Rows& shared() {
    __shared__ Rows rows;
    return rows;
  }
  static MC_DEVICE ChainsRows<Real> own() { return {&shared().values[0][own_share().index]}; }
  MC_DEVICE Real* gradients() const {
    return memory_ + Tiling::padded(matrix_.columns) * Tiling::most_chains;
  }

  /// Negative for any other product than the matrix's.
  MC_DEVICE int row_of(Request asked) {
    if (asked.slot != matrix_.slot || asked.width != matrix_.columns) return -1;
    if (asked.row != matrix_.by_rows.as<Real>() + std::int64_t{next_row_} * matrix_.columns) {
      const int row = matrix_.row_at(asked.row, asked.width);
      if (row < 0) return -1;
      next_row_ = row;
    }
    return next_row_ < matrix_.rows ? next_row_++ : -1;
  }

  MC_DEVICE void turn_to(int step) {
    turn({matrix_.in_tiles.as<Real>(), memory_, gradients(), matrix_.columns, turns_ == 1}, step_, taken_,
         step);
    step_ = step;
    taken_ = 0;
    ++turns_;
  }

  /// Ends one step and begins another, either of which may be none.
  static __device__ __noinline__ void turn(Step<Real> whole, int from, std::uint64_t taken, int to) {
    const auto at = [&](int step) {
      Step<Real> own = whole;
      own.design += std::int64_t{step} * Rows::rows * whole.columns;
      return own;
    };
    if (from >= 0) {
      MC_NO_UNROLL
      for (std::uint64_t left = ~taken & ~std::uint64_t{0} >> (64 - Rows::rows); left != 0; left &= left - 1)
        own()[__ffsll(static_cast<long long>(left)) - 1] = 0;
      __syncthreads();
      Products::pull_back(at(from), shared());
    }
    __syncthreads();
    if (to >= 0) Products::predict(at(to), shared());
    __syncthreads();
  }

  TiledMatrix matrix_;
  Real* memory_;
  std::uint64_t taken_ = 0;
  int next_row_ = 0, step_ = -1, turns_ = 0;
};

}  // namespace mc::detail
