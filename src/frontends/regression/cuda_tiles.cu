// The kernels of a large regression's rows, by multiply-adds.
#include <manychain/kernels/cuda/launcher.cuh>
#include <manychain/kernels/regression/tiled.cuh>

#include "frontends/regression/tiles.hpp"

mc::detail::TiledKernels mc::detail::tiled_kernels(Precision precision) {
  const auto in = []<class Real>(Real) {
    return TiledKernels{reinterpret_cast<const void*>(copy_coefficients<Real>),
                        reinterpret_cast<const void*>(evaluate_chunks<Real, PlainProducts<Real>>),
                        reinterpret_cast<const void*>(add_chunks<Real>),
                        cuda_kernel<Report, RegressionTarget, double>()};
  };
  return precision == Precision::float32 ? in(0.0F) : in(0.0);
}
