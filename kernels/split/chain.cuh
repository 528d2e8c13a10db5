// A chain whose vectors are dealt out to the threads of a block, an element at a time. Each thread runs the
// whole move on its own elements, with its own copy of the move's numbers. Only the steps here, which join
// elements, differ from those of a lone thread. The random numbers are the same as that one's.
#pragma once

#include <manychain/kernels/moves/chain.hpp>
#include <manychain/kernels/random/stream.hpp>
#include <manychain/kernels/split/block.cuh>

namespace mc::detail {

template <class Real>
class SplitChain : public Chain<Real> {
 public:
  static constexpr bool is_split = true;

  MC_DEVICE explicit SplitChain(const SplitMemory<Real>& memory)
      : Chain<Real>({.dimension = own_share().own(memory.dimension)}, memory.of_chain,
                    memory.of_chain.from(2 * own_share().own(memory.dimension)), own_share()),
        memory_(memory) {}

  MC_DEVICE Real total(Real part) const { return block_sum(part); }

  template <class Use>
  MC_DEVICE void normals(Stream<Real>& random, Use use) const {
    const int size = memory_.dimension;
    const int blocks = (size + 3) / 4;
    __syncthreads();
    for_own(0, blocks, [&](int block) {
      random.ahead(block).normals(4, [&](int k, Real normal) {
        if (4 * block + k < size) memory_.exchange[4 * block + k] = normal;
      });
    });
    random = random.ahead(blocks);
    __syncthreads();
    for_each_own([&](int k, int index) { use(k, memory_.exchange[index]); });
  }

  template <bool transposed, class Use>
  MC_DEVICE void factor_times(const Metric& metric, Array<Real> from, Use use) const {
    const int size = memory_.dimension;
    const Factor<Real> factor(metric, size, transposed);
    if (metric.dense || metric.rank > 0) memory_.publish(from, memory_.position);
    if (metric.dense) {
      return for_each_own([&](int k, int row) {
        use(k, row_times(factor.entries, row, size, memory_.position, transposed ? row : 0,
                         transposed ? size : row + 1));
      });
    }
    if (metric.rank > 0) project(factor.right, metric.rank);
    for_each_own([&](int k, int row) {
      use(k, factor.entries[row] * from[k] +
                 row_times(factor.left, row, metric.rank, memory_.exchange, 0, metric.rank));
    });
  }

  MC_DEVICE Real to_mapped(const Map& map, Array<Real> point, Array<Real> gradient,
                           bool wants_jacobian) const {
    return through_map<true>(map, point, gradient, wants_jacobian);
  }
  MC_DEVICE Real from_mapped(const Map& map, Array<Real> point, Array<Real> gradient) const {
    return through_map<false>(map, point, gradient, gradient.first != nullptr);
  }

 private:
  /// Calls use(own index, whole index) for each of the thread's coordinates.
  template <class Use>
  MC_DEVICE void for_each_own(Use use) const {
    int k = 0;
    for_own(0, memory_.dimension, [&](int index) { use(k++, index); });
  }

  static MC_DEVICE Real row_times(const Real* matrix, int row, int columns, const Real* vector, int first,
                                  int end) {
    const Real* const entries = matrix + tiled_index(static_cast<unsigned>(row), 0, columns, metric_tile);
    Real sum = 0;
    MC_GPU_UNROLL(4)
    for (int k = first; k < end; ++k) sum += entries[k * metric_tile] * vector[k];
    return sum;
  }

  /// A warp takes each tile of the few rows, and leaves their products with the published vector.
  MC_DEVICE void project(const Real* matrix, int rows) const {
    const int size = memory_.dimension;
    MC_NO_UNROLL
    for (int top = warp_share().index * metric_tile; top < rows; top += warp_share().count * metric_tile) {
      Real sums[metric_tile] = {};
      MC_GPU_UNROLL(4)
      for (int k = own_lane(); k < size; k += warp_size) {
        const Real element = memory_.position[k];
        for_each_entry<metric_tile>(matrix + static_cast<long>(top) * size + k * metric_tile,
                                    [&](int r, Real entry) { sums[r] += entry * element; });
      }
      MC_UNROLL
      for (int r = 0; r < metric_tile; ++r) {
        const Real sum = warp_sum(sums[r]);
        if (own_lane() == 0 && top + r < rows) memory_.exchange[top + r] = sum;
      }
    }
    __syncthreads();
  }

  /// A layer at a time. Its links leave their parents' gains in three cells each.
  template <bool is_to_mapped>
  MC_DEVICE Real through_map(const Map& map, Array<Real> point, Array<Real> gradient,
                             bool wants_jacobian) const {
    const bool has_gradient = gradient.first != nullptr;
    memory_.publish(point, memory_.position);
    if (has_gradient) memory_.publish(gradient, memory_.gradient);
    Sum<Real> log_jacobian;
    MC_NO_UNROLL
    for (int done = 0; done < map.layer_count; ++done) {
      const MapLayer layer = map.layers[is_to_mapped ? map.layer_count - 1 - done : done];
      for_own(layer.first, layer.end, [&](int index) {
        const LinkAt<Real> link(map, index, memory_.position);
        const auto leave = [&](int which, int /*parent*/, Real gain) {
          memory_.exchange[3 * index + which] = gain;
        };
        if constexpr (is_to_mapped) {
          link.to_mapped(memory_.position, memory_.gradient, leave);
        } else {
          link.from_mapped(memory_.position, memory_.gradient, has_gradient, leave);
        }
        if (wants_jacobian) log_jacobian += math::log(link.sd);
      });
      if (has_gradient)
        add_up(layer.to_parents, memory_.exchange,
               [&](int parent, Real gain) { memory_.gradient[parent] += gain; });
      __syncthreads();
    }
    memory_.fetch(memory_.dimension, memory_.position, point);
    if (has_gradient) memory_.fetch(memory_.dimension, memory_.gradient, gradient);
    return wants_jacobian ? block_sum(log_jacobian.value()) : 0;
  }

  SplitMemory<Real> memory_;
};

}  // namespace mc::detail
