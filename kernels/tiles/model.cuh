// A user's model in tiles of rows and chains. Each block evaluates the model for its tile of chains, on one
// chunk of every loop over rows. The chunks' densities and gradients add up to the whole.
#pragma once

#include <manychain/kernels/compose/launch_steps.hpp>
#include <manychain/kernels/model/evaluation.hpp>
#include <manychain/kernels/tiles/row_products.cuh>

// Only the GPUs of data centres gain from the tensor cores (src/frontends/regression/tiles.cpp).
#if __CUDA_ARCH__ == 800 || (__CUDA_ARCH__ >= 900 && __CUDA_ARCH__ < 1100)
#include <manychain/kernels/tiles/tensor_products.cuh>
#define MC_SINGLE_PRODUCTS TensorProducts
#else
#define MC_SINGLE_PRODUCTS PlainProducts<float>
#endif

namespace mc::detail {

template <class Real>
struct ChunkTape : Tape<Real, Pass::both> {
  using Base = Tape<Real, Pass::both>;
  using Products =
      TiledRowProducts<Real, std::conditional_t<is_single<Real>, MC_SINGLE_PRODUCTS, PlainProducts<Real>>>;
  static constexpr bool may_split = true;

  Products row_products;

  MC_DEVICE ChunkTape(const Base& tape, const Products& products) : Base(tape), row_products(products) {}

  MC_DEVICE bool has_runs() const { return true; }
  MC_DEVICE bool shares_sum(int /*size*/) const { return false; }

  template <class Expression>
  MC_DEVICE void add_gradient(const Expression& expression, Real weight) {
    expression.adjoint_expression().backward(weight, AddToAdjoints<ChunkTape>{this});
  }
};

/// A block for each chunk and tile. The threads past the last chain repeat that one.
template <class T, class Real>
__global__ void __launch_bounds__(Tiling::tile_chains, 3)
    evaluate_model_chunks(const Launch launch, const TiledTarget<T> tiled) {
  const ModelPass& pass = tiled.pass;
  const auto& layout = tiled.target.layout;
  const TiledPlace place(pass);
  const int chunk = place.row;
  const std::int64_t column = launch.first_column + min(place.chain, pass.chains - 1);
  Array<Real> workspace = chunk_lanes<Real>(launch.shape, pass, chunk, place.chain);
  const Array<Real> vector = workspace.take(launch.shape.dimension);
  const Array<Real> values = workspace.take(layout.parameter_slots);
  for (int k = 0; k < launch.shape.dimension; ++k) vector[k] = load<Real>(launch.state.at(k, column));

  Tape<Real, Pass::both> plain(workspace, layout.capacity, layout.parameter_slots);
  const auto transformed =
      transform_all(plain, layout.declarations.get(), layout.declaration_count, vector, values);
  plain.used = transformed.used;
  plain.share = {chunk, pass.chunks};
  // The Jacobians belong to the first chunk.
  for (int slot = 0; chunk > 0 && slot < plain.used.slots; ++slot) plain.adjoints[slot] = 0;
  Real* const products = static_cast<Real*>(pass.products) + place.chain - own_share().index +
                         long{chunk} * 2 * pass.padded(layout.matrix.columns) * pass.most_chains;
  ChunkTape<Real> tape(plain, {layout.matrix, products, values});

  const Heat<Real> heat{inverse_temperature_of<Real>(launch, Site(launch, column), column),
                        launch.tempers_prior};
  Evaluation<Real, Pass::both, ChunkTape<Real>> at(&tape, values, {}, heat);
  tiled.target.model.density(at);
  tape.row_products.flush(tape.adjoints);
  tape.sweep({});
  tiled.target.read_gradient(tape.adjoints, vector);

  const Density<Real> density = at.totals();
  write_chunk_totals(pass, place, density.prior + (chunk == 0 ? transformed.log_jacobian : 0),
                     density.likelihood);
}

}  // namespace mc::detail

#undef MC_SINGLE_PRODUCTS
