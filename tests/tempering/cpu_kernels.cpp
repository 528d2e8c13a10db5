// The paths on vector lanes.
#include <manychain/detail/cpu_density.hpp>
#include <manychain/kernels/cpu/launcher.hpp>
#include <manychain/kernels/moves/hamiltonian.hpp>

#include "tempering/paths.hpp"

namespace mc::test {

PathKernels cpu_path_kernels() {
  using Target = detail::ModelTarget<Paths>;
  return {detail::pointer_kernels<Target, detail::Hamiltonian, float>(Move::hmc),
          detail::pointer_kernels<Target, detail::Hamiltonian, double>(Move::hmc),
          detail::cpu_kernel<detail::Swap<InvertedSwap>, detail::SwapPlan, detail::Lanes<double>>()};
}

detail::Program path_program(Path which, int dimension, double narrow, const std::vector<Data>& starts) {
  Data data;
  data.set("which", static_cast<double>(which)).set("dimension", dimension).set("narrow", narrow);
  detail::Program program;
  program.describe = [data, starts](detail::Storage& storage) {
    return detail::describe<Paths>(storage.hold(data), starts, storage);
  };
  program.kernels = [](Backend backend, Move /*move*/, std::span<const Precision> precisions) {
    std::vector<detail::Kernels> kernels;
    for (const Precision each : precisions) {
      kernels.push_back(each == Precision::float32 ? path_kernels(backend).narrow
                                                   : path_kernels(backend).wide);
    }
    return kernels;
  };
  return program;
}

}  // namespace mc::test
