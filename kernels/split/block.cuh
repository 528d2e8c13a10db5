// What the threads of a split chain do together. All of them must come to each of these calls.
#pragma once

#include <manychain/kernels/core/array.hpp>
#include <manychain/kernels/core/split.hpp>

#define MC_DEVICE __device__ __forceinline__

namespace mc::detail {

MC_DEVICE RowShare own_share() { return {static_cast<int>(threadIdx.x), static_cast<int>(blockDim.x)}; }
MC_DEVICE int own_lane() { return static_cast<int>(threadIdx.x % warp_size); }
/// Of things that each take a whole warp.
MC_DEVICE RowShare warp_share() {
  return {static_cast<int>(threadIdx.x / warp_size), static_cast<int>(blockDim.x / warp_size)};
}

/// Calls use(index) for the thread's share of the indices from `first` to `end`.
template <class Use>
MC_DEVICE void for_own(int first, int end, Use use) {
  MC_NO_UNROLL
  for (int index = first + own_share().index; index < end; index += own_share().count) use(index);
}

/// Every lane gets the same bits.
template <class Real>
MC_DEVICE Real warp_sum(Real value) {
  MC_UNROLL
  for (int distance = warp_size / 2; distance > 0; distance /= 2)
    value += __shfl_xor_sync(~0U, value, distance);
  return value;
}

/// So does every thread, and all therefore take the same branches.
template <class Real>
MC_DEVICE Real block_sum(Real value) {
  __shared__ Real of_warps[most_split_threads / warp_size];
  value = warp_sum(value);
  __syncthreads();
  if (own_lane() == 0) of_warps[warp_share().index] = value;
  __syncthreads();
  value = of_warps[0];
  MC_NO_UNROLL
  for (int warp = 1; warp < warp_share().count; ++warp) value += of_warps[warp];
  return value;
}

/// Calls use(target, sum) once for each list. A short list takes a thread, and a long one a warp.
template <class Real, class Use>
MC_DEVICE void add_up(Gather gather, const Real* cells, Use use) {
  const int short_lists = gather.table[0];
  const int lists = gather.table[1];
  const int* const targets = gather.table + 2;
  const int* const starts = targets + lists;
  const int* const sources = starts + lists + 1;
  const auto sum_of = [&](int list, int first, int step) {
    Real sum = 0;
    const int* const end = sources + starts[list + 1];
    MC_NO_UNROLL
    for (const int* source = sources + starts[list] + first; source < end; source += step)
      sum += cells[*source];
    return sum;
  };
  __syncthreads();
  for_own(0, short_lists, [&](int list) { use(targets[list], sum_of(list, 0, 1)); });
  MC_NO_UNROLL
  for (int list = short_lists + warp_share().index; list < lists; list += warp_share().count) {
    const Real sum = warp_sum(sum_of(list, own_lane(), warp_size));
    if (own_lane() == 0) use(targets[list], sum);
  }
  __syncthreads();
}

/// A block's scratch memory. A plain pointer is to a vector that all threads see, and an Array is a thread's.
template <class Real>
struct SplitMemory {
  Real* cells;  ///< all threads' workspaces, as a Gather reads them
  Array<Real> workspace, of_chain;
  Real *position, *gradient, *exchange, *common;
  int dimension, variables;

  MC_DEVICE SplitMemory(const Shape& shape, const SplitShape& split, Real* first)
      : cells(first),
        workspace(take_own(first, split.workspace)),
        of_chain(take_own(first, split.chain_lanes(shape))),
        position(first),
        gradient(position + shape.dimension),
        exchange(gradient + shape.dimension),
        common(exchange + SplitShape::exchange(shape)),
        dimension(shape.dimension),
        variables(shape.variables) {}

  /// Shows all threads the vector whose parts they hold.
  MC_DEVICE void publish(Array<Real> own, Real* whole) const {
    __syncthreads();
    for_own(0, dimension, [&](int index) { whole[index] = own.take(1)[0]; });
    __syncthreads();
  }
  static MC_DEVICE void fetch(int size, const Real* whole, Array<Real> own) {
    __syncthreads();
    for_own(0, size, [&](int index) { own.take(1)[0] = whole[index]; });
  }

 private:
  static MC_DEVICE Array<Real> take_own(Real*& next, int lanes) {
    const Array<Real> own{next + cell_of(own_share().index, 0, lanes)};
    next += static_cast<long>(own_share().count) * lanes;
    return own;
  }
};

}  // namespace mc::detail
