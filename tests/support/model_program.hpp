// A test model with its evaluation kernels alone, which compile far faster than mc::sample's.
#pragma once

#include <span>
#include <vector>

#include <manychain/data.hpp>
#include <manychain/detail/describe.hpp>
#include <manychain/detail/program.hpp>
#include <manychain/detail/storage.hpp>
#include <manychain/model.hpp>

namespace mc::test {

/// Each is instantiated in a file of its own, by including cpu_evaluator.hpp or cuda_evaluator.cuh.
template <class Model>
detail::Kernel cpu_evaluator(Precision precision);
template <class Model>
detail::Kernels cuda_evaluator(Precision precision);

template <class Model>
detail::Program evaluating_program(const Data& data, const std::vector<Data>& starts = {}) {
  detail::Program program;
  program.describe = [=](detail::Storage& storage) {
    return detail::describe<Model>(storage.hold(data), starts, storage);
  };
  program.kernels = []([[maybe_unused]] Backend backend, Move /*move*/,
                       std::span<const Precision> precisions) {
#if MANYCHAIN_HAS_CUDA
    if (backend == Backend::cuda) return std::vector{cuda_evaluator<Model>(precisions[0])};
#endif
    return std::vector<detail::Kernels>{{cpu_evaluator<Model>(precisions[0]), {}}};
  };
  return program;
}

/// The data of a model that is several in one.
template <class Choice>
Data choosing(Choice which) {
  Data data;
  data.set("which", static_cast<double>(which));
  return data;
}

}  // namespace mc::test
