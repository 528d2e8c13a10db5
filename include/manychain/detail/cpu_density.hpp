// Hands a model's density to the CPU samplers in the library, so that a new model compiles only itself.
#pragma once

#include <manychain/kernels/compose/launch.hpp>
#include <manychain/kernels/cpu/elementary.hpp>
#include <manychain/kernels/model/target.hpp>
#include <manychain/kernels/model/transforms.hpp>
#include <manychain/kernels/moves/traits.hpp>

namespace mc::detail {

/// The kernels of a listed move on all coordinates. The density's vectors may have any width.
Kernels library_kernels(Move move, int real_bytes, const CpuDensity& density);

// The transforms are the same for every model, and take longer to compile than a small one. So the library
// has them for its own vectors of so many bytes, and `manychain run` declares them `extern`.
#define MC_TRANSFORMS_OF(lead, pass, ...)                                          \
  lead template Transformed<__VA_ARGS__> transform_apart<Tape<__VA_ARGS__, pass>>( \
      TapeCore<__VA_ARGS__>, const Declaration*, int, Array<__VA_ARGS__>, Array<__VA_ARGS__>);
#define MC_LIBRARY_TRANSFORMS(lead, bytes)                  \
  MC_TRANSFORMS_OF(lead, Pass::value, Lanes<float, bytes>)  \
  MC_TRANSFORMS_OF(lead, Pass::both, Lanes<float, bytes>)   \
  MC_TRANSFORMS_OF(lead, Pass::value, Lanes<double, bytes>) \
  MC_TRANSFORMS_OF(lead, Pass::both, Lanes<double, bytes>)

template <Want want, class T, class Lane>
void evaluate_entry(const void* target, void* position, void* gradient, void* workspace, void* lanes,
                    bool includes_prior, float likelihood_offset) {
  Lane* const passed = static_cast<Lane*>(lanes);
  const Density<Lane> density = static_cast<const T*>(target)->template evaluate<want>(
      Array<Lane>{static_cast<Lane*>(position)}, Array<Lane>{static_cast<Lane*>(gradient)},
      Array<Lane>{static_cast<Lane*>(workspace)}, Heat<Lane>{passed[0], includes_prior, likelihood_offset});
  passed[0] = density.prior;
  passed[1] = density.likelihood;
}

template <class T, class Lane>
void report_entry(const void* target, void* position, void* variables, void* workspace) {
  static_cast<const T*>(target)->report(Array<Lane>{static_cast<Lane*>(position)},
                                        Array<Lane>{static_cast<Lane*>(variables)},
                                        Array<Lane>{static_cast<Lane*>(workspace)});
}

/// Only the forms of the density that the move `M` asks for are compiled, and they stand in for the others.
template <class T, class M, class Real, class Lane = Lanes<Real>>
Kernels pointer_kernels(Move move) {
  constexpr Want both = needs_gradient<M> ? Want::both : Want::value;
  constexpr Want value = M::traits.uses_gradient ? both : Want::value;
  constexpr Want gradient = asks_for_gradients<M> ? Want::gradient : both;
  return library_kernels(
      move, sizeof(Real),
      {{evaluate_entry<value, T, Lane>, evaluate_entry<gradient, T, Lane>, evaluate_entry<both, T, Lane>},
       report_entry<T, Lane>,
       width_of<Lane>});
}

}  // namespace mc::detail
