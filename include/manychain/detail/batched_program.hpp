// The Program of a model that a batched likelihood completes. It compiles no sampler: the library has those.
#pragma once

#include <manychain/batch.hpp>
#include <manychain/detail/program_for.hpp>
#include <manychain/kernels/staged/batched.hpp>

namespace mc::detail {

/// The program's kernels are the model's alone, as Kernels::evaluate.
Fit run_batched(Program program, const BatchedLikelihood& likelihood, Options options);

inline namespace MC_COMPILED_FOR {

template <class Model>
Kernel batched_kernel([[maybe_unused]] Backend backend) {
  using T = BatchedTarget<ModelTarget<Model>>;
  // The host puts the two together.
  static_assert(sizeof(T) == sizeof(BatchView) + sizeof(ModelTarget<Model>));
#ifdef __CUDACC__
  if (backend == Backend::cuda) return cuda_kernel<AroundBatch, T, double>();
#endif
#ifdef __CUDA_ARCH__
  return {};
#else
  return cpu_kernel<AroundBatch, T, Lanes<double>>();
#endif
}

template <class Model>
Program batched_program_for(const Data& data, const Options& options) {
  static_assert(
      !HasProposal<Model> && !HasSampler<Model> && !HasUpdate<Model>,
      "a batched likelihood runs with a move such as hmc or random-walk, and not with a model's own move");
  Program program = program_without_kernels<Model>(data, options);
  program.kernels = [](Backend backend, Move /*move*/, std::span<const Precision> /*precisions*/) {
    return std::vector<Kernels>{{batched_kernel<Model>(backend), {}}};
  };
  return program;
}

}  // namespace MC_COMPILED_FOR
}  // namespace mc::detail
