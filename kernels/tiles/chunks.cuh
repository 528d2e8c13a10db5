// Where the chunks of a model keep their densities and gradients, and the kernel that adds those up.
#pragma once

#include <manychain/kernels/compose/launch.hpp>
#include <manychain/kernels/split/block.cuh>
#include <manychain/kernels/tiles/tiling.hpp>

namespace mc::detail {

/// A block's place: its tile of chains varies fastest, so that neighbours find the design in the cache.
struct TiledPlace {
  int row, chain;
  MC_DEVICE explicit TiledPlace(const Tiling& pass)
      : row(static_cast<int>(blockIdx.x) / pass.tiles()),
        chain(static_cast<int>(blockIdx.x) % pass.tiles() * pass.tile_chains + own_share().index) {}
  MC_DEVICE double position(const Launch& launch, const Tiling& pass, int coordinate) const {
    return chain < pass.chains ? *launch.state.at(coordinate, launch.first_column + chain) : 0;
  }
};

template <class T>
struct TiledTarget {
  ModelPass pass;
  T target;
};

/// A chain's vector in a chunk, which its workspace follows. It holds the position, and then the gradient.
template <class Real>
MC_DEVICE Array<Real> chunk_lanes(const Shape& shape, const ModelPass& pass, int chunk, int chain) {
  return {static_cast<Real*>(pass.lanes) +
          cell_of(chunk * pass.most_chains + chain, 0, shape.dimension + shape.workspace)};
}

MC_DEVICE void write_chunk_totals(const ModelPass& pass, const TiledPlace& place, double prior,
                                  double likelihood) {
  const Grid totals{pass.totals + long{place.row} * 2 * pass.most_chains, pass.most_chains};
  *totals.at(0, place.chain) = prior;
  *totals.at(1, place.chain) = likelihood;
}

/// A block for each tile and each coordinate, and then the prior and the likelihood.
template <class Real>
__global__ void add_model_chunks(const Launch launch, const ModelPass pass) {
  const TiledPlace place(pass);
  if (place.chain >= pass.chains) return;
  const int past_gradient = place.row - launch.shape.dimension;
  double sum = 0;
  MC_GPU_UNROLL(8)
  for (int chunk = 0; chunk < pass.chunks; ++chunk) {
    sum += past_gradient < 0 ? chunk_lanes<Real>(launch.shape, pass, chunk, place.chain)[place.row]
                             : pass.totals[(2L * chunk + past_gradient) * pass.most_chains + place.chain];
  }
  // The state has these rows in the same order.
  *launch.state.at(launch.shape.gradient_row() + place.row, launch.first_column + place.chain) = sum;
}

}  // namespace mc::detail
